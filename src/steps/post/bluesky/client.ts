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

/** An access token lasts two hours. Renewing it also reveals if the account has moved to another server. */
const RENEW_AFTER_MS = 90 * 60 * 1000;

export type BlueskyAccount = NonNullable<Config['bluesky']>;

const token = v.pipe(v.string(), v.regex(/^[!-~]+$/));
const session = v.object({
  did: v.string(),
  /** The account's PDS (personal data server), which may differ from the server that it logs in to. */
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
 * Makes authenticated requests during one `Call`. The library's own session handling is not used:
 * it renews with no time-out, and hides a renewal's 429 or 5xx behind the expired token's error.
 */
export class BlueskyClient {
  constructor(
    readonly account: BlueskyAccount,
    private readonly store: SessionStore,
    readonly call: Call,
  ) {}

  async connect(): Promise<Session> {
    // The library is loaded now, so that loading it does not use up a request's time-out.
    atproto();
    const current = (this.store.current ??= this.store.read());
    if (current && ageOf(current.obtainedAt, this.call.now()) < RENEW_AFTER_MS) return current;
    return this.call.request('logging in', (signal) => this.renew({ ...this.call, signal }));
  }

  /** Sends a request that is safe to repeat, with a time-out and retries. */
  request<T>(what: string, request: XrpcRequest<T>): Promise<T> {
    return this.call.request(what, (signal) => this.once(request, signal));
  }

  async once<T>(request: XrpcRequest<T>, signal = this.call.signal): Promise<T> {
    const call = { ...this.call, signal };
    const using = ({ pds, accessJwt }: Session): Promise<T> => xrpc(call, pds, accessJwt, request);
    return using(await this.connect()).catch(async (error: unknown) => {
      if (!isTokenRefused(error)) throw error;
      return using(await this.renew(call));
    });
  }

  private async renew(call: Call): Promise<Session> {
    // Another dotscr process may have renewed the session, which invalidates the refresh token in our memory.
    const old = this.store.read() ?? this.store.current;
    const grant = (old && (await this.refresh(old, call))) ?? (await this.logIn(call));
    const { did, accessJwt, refreshJwt } = grant;
    const pds = pdsOf(grant) ?? this.account.service_url;
    const session = { did, pds, accessJwt, refreshJwt, obtainedAt: call.now().getTime() };
    await this.store.write(session, call.log);
    return session;
  }

  private refresh({ refreshJwt }: Session, call: Call): Promise<Grant | undefined> {
    const request: XrpcRequest<Grant> = (api) => api.com.atproto.server.refreshSession();
    return xrpc(call, this.account.service_url, refreshJwt, request).catch((error: unknown) => {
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

/** A handle that was copied from Bluesky's app has an @, and invisible text-direction marks around it. */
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

/**
 * The PDS's URL from a login. Tokens are sent there, so it must pass the same check as a URL in the
 * configuration.
 */
function pdsOf({ didDoc }: Grant): string | undefined {
  const services = v.is(didDocument, didDoc) ? didDoc.service : [];
  const address = v.safeParse(url, services.find(({ id }) => id.endsWith('#atproto_pds'))?.serviceEndpoint);
  return address.success ? address.output : undefined;
}

/** Keeps an account's session between runs, since Bluesky allows only 300 logins a day. */
export class SessionStore {
  current: Session | undefined;
  private readonly path: string;
  /**
   * A hash of the credentials. A session is reused only if they match, or `doctor` would miss a mistyped
   * password.
   */
  private readonly login: string;

  constructor({ service_url, identifier, app_password }: BlueskyAccount, dataFolder: string) {
    const name = `bluesky-${digest(service_url, identifier).slice(0, 16)}.json`;
    this.path = join(dataFolder, 'state', 'sessions', name);
    this.login = digest(service_url, identifier, app_password);
  }

  /** A missing or damaged file is ignored, and the client logs in again. */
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
