import { createRequire } from 'node:module';
import type * as Atproto from '@atproto/api';
import type { Call } from '../../../plugins/destinations/destination.js';
import { describeAnswer, Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type ApiResponse, exchange, unexpectedResponse } from '../exchange.js';

export type XrpcRequest<T> = (api: Atproto.AtpBaseClient) => Promise<{ data: T }>;

/** An error response. `error` is its name in the lexicons, which are the schemas of Bluesky's API. */
export class XrpcFault extends Fault {
  constructor(
    { kind, message, retryAt }: Fault,
    override status: number,
    readonly error: string,
  ) {
    super(kind, message, retryAt);
  }
}

const SETTING = '[bluesky] service_url';
const HOUR_MS = 60 * 60 * 1000;
const JWT = /eyJ[\w-]*\.[\w-]+\.[\w-]+/g;

const require = createRequire(import.meta.url);

/** Loads the library on first use. It is large, and would delay every command and the start of each recording. */
export function atproto(): typeof Atproto {
  return require('@atproto/api') as typeof Atproto;
}

/**
 * One request to the account's server, with a `token` that may be empty. The library checks the answer
 * against its lexicons.
 */
export async function xrpc<T>(call: Call, base: string, token: string, request: XrpcRequest<T>): Promise<T> {
  const api = new (atproto().AtpBaseClient)(async (path, init) => {
    const headers = new Headers(init.headers);
    if (token) headers.set('authorization', `Bearer ${token}`);
    const response = await exchange(new URL(path, base), { ...init, headers, signal: call.signal }, SETTING);
    if (!response.ok) throw faultOf(response, token, SETTING, call.now());
    return Response.json(response.body ?? null);
  });
  try {
    return (await request(api)).data;
  } catch (error) {
    // The library's errors are never passed on, because they contain the response, which may include tokens.
    throw error instanceof Error && error.cause instanceof Fault ? error.cause : unexpectedResponse(SETTING);
  }
}

/** The errors that the account's owner has to fix. */
const ADVICE: [RegExp, string][] = [
  [/unconfirmed_email/, "Verify the account's e-mail address in Bluesky's settings"],
  [/AuthFactorTokenRequired/, 'Put an app password, not the main one, in [bluesky] app_password'],
  [/^(Account|Repo)(Take|Deactivated|Suspended)/, 'Sign in to Bluesky to see what is wrong with the account'],
  [/BadExpiration/, "Check that this machine's clock is right"],
  [/^(AuthenticationRequired|ExpiredToken|InvalidToken)$/, 'Check [bluesky] identifier and app_password'],
];

export function faultOf(response: ApiResponse, token: string, setting: string, now: Date): XrpcFault {
  const { status } = response;
  const body = Object(Object(response.body).jobStatus ?? response.body) as Record<string, unknown>;
  const [error = '', message = ''] = [body.error, body.message].map((text) => withoutTokens(text, token));
  const detail = [error, message].filter(Boolean).join(': ');
  const description = describeAnswer(status, detail);
  const toXrpcFault = (fault: Fault): XrpcFault => new XrpcFault(fault, status, error);

  if (status === 429 || status >= 500) return toXrpcFault(httpFault(response, now, detail));
  // A video beyond the daily allowance is refused with a 401 that gives no reset time, so the retry is in an hour.
  if (/limit_exceeded/.test(error))
    return toXrpcFault(new Fault('transient', description, new Date(now.getTime() + HOUR_MS)));
  const advice = ADVICE.find(([name]) => name.test(error))?.[1];
  if (advice) return toXrpcFault(new Fault('account', `${description}. ${advice}`));
  if (/BlobNotFound/.test(error))
    return toXrpcFault(new Fault('expired', `${description}. The server has dropped the upload`));
  if (status === 404 || status === 405)
    return toXrpcFault(new Fault('account', `${description}. Check ${setting}`));
  return toXrpcFault(httpFault(response, now, detail));
}

/**
 * Redacts session tokens from a server's message. The log and the archive redact only the configuration's
 * secrets.
 */
export function withoutTokens(text: unknown, token = ''): string {
  if (typeof text !== 'string') return '';
  return (token ? text.replaceAll(token, '[secret]') : text).replace(JWT, '[secret]');
}
