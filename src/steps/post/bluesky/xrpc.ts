import { createRequire } from 'node:module';
import type * as Atproto from '@atproto/api';
import type { Call } from '../../../plugins/destinations/destination.js';
import { describeAnswer, Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type ApiResponse, exchange, unexpectedAnswer } from '../exchange.js';

export type XrpcRequest<T> = (api: Atproto.AtpBaseClient) => Promise<{ data: T }>;

/** An error answer, with the name that the lexicons give it. */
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

/** The library is large, so a command that sends nothing does not load it, and nor does a recording's start. */
export function atproto(): typeof Atproto {
  return require('@atproto/api') as typeof Atproto;
}

/** One request to the account's server, with a `token` that may be empty. The library checks the answer against its lexicons. */
export async function xrpc<T>(call: Call, base: string, token: string, ask: XrpcRequest<T>): Promise<T> {
  const api = new (atproto().AtpBaseClient)(async (path, init) => {
    const headers = new Headers(init.headers);
    if (token) headers.set('authorization', `Bearer ${token}`);
    const response = await exchange(new URL(path, base), { ...init, headers, signal: call.signal }, SETTING);
    if (!response.ok) throw faultOf(response, token, SETTING, call.now());
    return Response.json(response.body ?? null);
  });
  try {
    return (await ask(api)).data;
  } catch (error) {
    // The library's own errors hold the answer, and so perhaps a session.
    throw error instanceof Error && error.cause instanceof Fault ? error.cause : unexpectedAnswer(SETTING);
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
  const [error = '', message = ''] = [body.error, body.message].map((said) => withoutTokens(said, token));
  const detail = [error, message].filter(Boolean).join(': ');
  const plain = describeAnswer(status, detail);
  const as = (fault: Fault): XrpcFault => new XrpcFault(fault, status, error);

  if (status === 429 || status >= 500) return as(httpFault(response, now, detail));
  // The day's allowance of videos is refused with a 401, and with no time at which it returns.
  if (/limit_exceeded/.test(error))
    return as(new Fault('transient', plain, new Date(now.getTime() + HOUR_MS)));
  const advice = ADVICE.find(([name]) => name.test(error))?.[1];
  if (advice) return as(new Fault('account', `${plain}. ${advice}`));
  if (/BlobNotFound/.test(error))
    return as(new Fault('expired', `${plain}. The server has dropped the upload`));
  if (status === 404 || status === 405) return as(new Fault('account', `${plain}. Check ${setting}`));
  return as(httpFault(response, now, detail));
}

/** A server's words are logged and archived, and only the configuration's secrets are blanked there. */
export function withoutTokens(said: unknown, token = ''): string {
  if (typeof said !== 'string') return '';
  return (token ? said.replaceAll(token, '[secret]') : said).replace(JWT, '[secret]');
}
