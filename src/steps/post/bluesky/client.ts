import { createHash } from 'node:crypto';
import { join } from 'node:path';
import type { ComAtprotoServerCreateSession } from '@atproto/api';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { url } from '../../../config/fields.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import type { Logger } from '../../../system/context.js';
import { messageOf } from '../../../system/errors.js';
import { ageOf } from '../../../system/time.js';
import { readIfIntact, writeVersioned } from '../../../system/versioned-file.js';
import { blameAccount } from '../exchange.js';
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
 * Requests in the account's name, for the length of one call. The library's own session handling is not used:
 * it renews with no time-out, and hides a renewal's 429 or 5xx behind the expired token's error.
 */
export class BlueskyClient {
  constructor(
    readonly account: BlueskyAccount,
    private readonly store: SessionStore,
    readonly call: Call,
  ) {}

  async connect(): Promise<Session> {
    // Loaded here, so that the time which that takes counts against no request.
    atproto();
    const current = (this.store.current ??= this.store.read());
    if (current && ageOf(current.obtainedAt, this.call.now()) < RENEW_AFTER_MS) return current;
    return this.call.request('logging in', (signal) => this.renew({ ...this.call, signal }));
  }

  /** A request that is safe to repeat. */
  request<T>(what: string, ask: XrpcRequest<T>): Promise<T> {
    return this.call.request(what, (signal) => this.once(ask, signal));
  }

  async once<T>(ask: XrpcRequest<T>, signal = this.call.signal): Promise<T> {
    const call = { ...this.call, signal };
    const using = ({ pds, accessJwt }: Session): Promise<T> => xrpc(call, pds, accessJwt, ask);
    return using(await this.connect()).catch(async (error: unknown) => {
      if (!isTokenRefused(error)) throw error;
      return using(await this.renew(call));
    });
  }

  private async renew(call: Call): Promise<Session> {
    // Another dotscr may have renewed it since, which ends the refresh token that this one knows.
    const old = this.store.read() ?? this.store.current;
    const grant = (old && (await this.refresh(old, call))) ?? (await this.logIn(call));
    const { did, accessJwt, refreshJwt } = grant;
    const pds = pdsOf(grant) ?? this.account.service_url;
    const session = { did, pds, accessJwt, refreshJwt, obtainedAt: call.now().getTime() };
    await this.store.write(session, call.log);
    return session;
  }

  private refresh({ refreshJwt }: Session, call: Call): Promise<Grant | undefined> {
    const ask: XrpcRequest<Grant> = (api) => api.com.atproto.server.refreshSession();
    return xrpc(call, this.account.service_url, refreshJwt, ask).catch((error: unknown) => {
      if (error instanceof XrpcFault && !error.retryable) return undefined;
      throw error;
    });
  }

  private logIn(call: Call): Promise<Grant> {
    const { service_url, app_password: password } = this.account;
    const identifier = loginName(this.account.identifier);
    return xrpc(call, service_url, '', (api) =>
      api.com.atproto.server.createSession({ identifier, password }),
    ).catch((error: unknown) => blameAccount(error, 'Check the keys in [bluesky]'));
  }
}

/** A handle that was copied from Bluesky's app has an @, and invisible marks of direction around it. */
function loginName(identifier: string): string {
  const name = identifier.replace(/[\s\p{Cf}]/gu, '').replace(/^@/, '');
  // A handle and an e-mail address have a dot, and a DID has a colon.
  if (/[.:]/.test(name)) return name;
  throw new Fault(
    'account',
    `"${name}" is not a whole handle. Did you mean "${name}.bsky.social"? Check [bluesky] identifier`,
  );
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
export class SessionStore {
  current: Session | undefined;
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
    this.current = session;
    await writeVersioned(this.path, { version: 1, login: this.login, session }, 'private').catch((error) =>
      log.info(`Cannot keep the Bluesky session for the next run: ${messageOf(error)}`),
    );
  }
}

function digest(...parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}
