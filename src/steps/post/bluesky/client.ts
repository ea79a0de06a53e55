import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ComAtprotoServerCreateSession } from '@atproto/api';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { url } from '../../../config/fields.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import { amend, Fault } from '../../../plugins/destinations/fault.js';
import type { Logger } from '../../../system/context.js';
import { messageOf } from '../../../system/errors.js';
import { ageOf } from '../../../system/time.js';
import { readIfIntact, writeVersioned } from '../../../system/versioned-file.js';
import { atproto, xrpc, XrpcFault, type XrpcRequest } from './xrpc.js';

type Grant = ComAtprotoServerCreateSession.OutputSchema;

/** An access token lasts two hours. Renewing also shows where an account has moved to. */
const RENEW_AFTER_MS = 90 * 60 * 1000;

export type BlueskyAccount = NonNullable<Config['bluesky']>;

const token = v.pipe(v.string(), v.regex(/^[!-~]+$/));
const session = v.object({
  did: v.string(),
  /** The server that holds the account, which need not be the one that it logs in at. */
  pds: url,
  accessJwt: token,
  refreshJwt: token,
  /** In Unix milliseconds. */
  obtainedAt: v.number(),
});
const stored = v.object({ version: v.literal(1), login: v.string(), session });

type Session = v.InferOutput<typeof session>;

const didDocument = v.object({
  service: v.array(v.object({ id: v.string(), serviceEndpoint: v.unknown() })),
});

/**
 * Requests in the account's name. The library's own session handling is not used: it renews with no
 * time-out, and hides a renewal's 429 or 5xx behind the expired token's error.
 */
export class BlueskyClient {
  private readonly file: SessionFile;
  private current: Session | undefined;

  constructor(
    readonly account: BlueskyAccount,
    dataFolder: string,
  ) {
    this.file = new SessionFile(account, dataFolder);
  }

  async connect(call: Call): Promise<Session> {
    // Loaded here, so that the time which that takes counts against no request.
    atproto();
    this.current ??= this.file.read();
    const age = ageOf(this.current?.obtainedAt ?? 0, call.now());
    if (this.current && age < RENEW_AFTER_MS) return this.current;
    return call.request('logging in', (signal) => this.renew({ ...call, signal }));
  }

  /** A request that is safe to repeat. */
  request<T>(call: Call, what: string, ask: XrpcRequest<T>): Promise<T> {
    return call.request(what, (signal) => this.once({ ...call, signal }, ask));
  }

  async once<T>(call: Call, ask: XrpcRequest<T>): Promise<T> {
    const using = ({ pds, accessJwt }: Session): Promise<T> => xrpc(call, pds, accessJwt, ask);
    const session = await this.connect(call);
    try {
      return await using(session);
    } catch (error) {
      if (!isTokenRefused(error)) throw error;
      return using(await this.renew(call));
    }
  }

  private async renew(call: Call): Promise<Session> {
    // Another dotscr may have renewed it since, which ends the refresh token that this one knows.
    const old = this.file.read() ?? this.current;
    const grant = (old && (await this.refresh(old, call))) ?? (await this.logIn(call));
    const { did, accessJwt, refreshJwt } = grant;
    const pds = pdsOf(grant) ?? this.account.service_url;
    this.current = { did, pds, accessJwt, refreshJwt, obtainedAt: call.now().getTime() };
    await this.file.write(this.current, call.log);
    return this.current;
  }

  private async refresh({ refreshJwt }: Session, call: Call): Promise<Grant | undefined> {
    try {
      return await xrpc(call, this.account.service_url, refreshJwt, (api) =>
        api.com.atproto.server.refreshSession(),
      );
    } catch (error) {
      if (error instanceof XrpcFault && !error.retryable) return undefined;
      throw error;
    }
  }

  private async logIn(call: Call): Promise<Grant> {
    const { service_url, identifier, app_password: password } = this.account;
    try {
      return await xrpc(call, service_url, undefined, (api) =>
        api.com.atproto.server.createSession({ identifier: identifier.replace(/^@/, ''), password }),
      );
    } catch (error) {
      if (!(error instanceof Fault && error.kind === 'refused')) throw error;
      throw amend(error, { kind: 'account', message: `${error.message}. Check the keys in [bluesky]` });
    }
  }
}

function isTokenRefused(error: unknown): boolean {
  return error instanceof XrpcFault && (error.status === 401 || /^(Expired|Invalid)Token$/.test(error.error));
}

/** Tokens go only to an address that the configuration would accept too. */
function pdsOf({ didDoc }: Grant): string | undefined {
  const services = v.is(didDocument, didDoc) ? didDoc.service : [];
  const address = v.safeParse(url, services.find(({ id }) => id.endsWith('#atproto_pds'))?.serviceEndpoint);
  return address.success ? address.output : undefined;
}

/** Keeps an account's session between runs, since Bluesky allows only 300 logins a day. */
class SessionFile {
  private readonly path: string;
  /** A session counts only for the password that made it, or `doctor` would pass a mistyped one. */
  private readonly login: string;

  constructor({ service_url, identifier, app_password }: BlueskyAccount, dataFolder: string) {
    const name = `bluesky-${digest(service_url, identifier).slice(0, 16)}.json`;
    this.path = join(dataFolder, 'state', 'sessions', name);
    this.login = digest(service_url, identifier, app_password);
  }

  /** A missing or damaged file costs one login. */
  read(): Session | undefined {
    const found = readIfIntact(this.path, stored);
    return found?.login === this.login ? found.session : undefined;
  }

  async write(session: Session, log: Logger): Promise<void> {
    await writeVersioned(this.path, { version: 1, login: this.login, session }, 'private').catch((error) =>
      log.info(`Cannot keep the Bluesky session for the next run: ${messageOf(error)}`),
    );
  }
}

function digest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}
