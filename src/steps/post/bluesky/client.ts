import type { ComAtprotoServerCreateSession } from '@atproto/api';
import * as v from 'valibot';
import { url } from '../../../config/fields.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import { amend, Fault } from '../../../plugins/destinations/fault.js';
import { ageOf } from '../../../system/time.js';
import { type Account, type Session, SessionFile } from './session-file.js';
import { type Ask, atproto, xrpc, XrpcFault } from './xrpc.js';

type Grant = ComAtprotoServerCreateSession.OutputSchema;

/** An access token lasts two hours. Renewing also shows where an account has moved to. */
const RENEW_AFTER_MS = 90 * 60 * 1000;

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
    readonly account: Account,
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
  request<T>(call: Call, what: string, ask: Ask<T>): Promise<T> {
    return call.request(what, (signal) => this.once({ ...call, signal }, ask));
  }

  async once<T>(call: Call, ask: Ask<T>): Promise<T> {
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
      if (error instanceof XrpcFault && !error.canPass) return undefined;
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
