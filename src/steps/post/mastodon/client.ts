import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { amend, Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type ApiResponse, Client, exchange, type Shape, shaped, withAdvice } from '../exchange.js';

export type MastodonAccount = NonNullable<Config['mastodon']>;

interface MastodonRequest {
  /** The default is POST with a `body`, and GET without. */
  method?: 'PUT' | 'DELETE';
  /** After `/api/`. */
  path: string;
  query?: Record<string, string | undefined>;
  body?: FormData | object;
  headers?: Record<string, string>;
}

/** Ids are opaque, and go into paths. snac's for an upload is a file's name. */
export const id = v.pipe(v.string(), v.regex(/^[\w-][\w.-]*$/));

const SETTING = '[mastodon] url';

export class MastodonClient extends Client<MastodonAccount, MastodonRequest> {
  async once<T>(shape: Shape<T>, ask: MastodonRequest, signal = this.call.signal): Promise<T> {
    const { path, query = {}, body, method = body ? 'POST' : 'GET' } = ask;
    const token = this.account.access_token;
    if (!/^[!-~]+$/.test(token))
      throw new Fault('account', `the token has a space or an odd character in it. ${ADVICE.token}`);
    const url = new URL(`/api/${path}`, this.account.url);
    for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
    const isJson = body && !(body instanceof FormData);
    const headers = {
      accept: 'application/json',
      authorization: `Bearer ${token}`,
      ...(isJson && { 'content-type': 'application/json' }),
      ...ask.headers,
    };
    const sent = body && { body: body instanceof FormData ? body : JSON.stringify(body) };
    const response = await exchange(url, { method, ...sent, headers, signal }, SETTING);
    if (!response.ok) throw faultOf(response, this.call.now());
    return shaped(shape, response.body, SETTING);
  }
}

export const ADVICE = {
  token: 'Copy "Your access token" from Preferences > Development into [mastodon] access_token',
  scopes: 'Give the application the scopes "read" and "write", and put its new token in [mastodon]',
  email: "Follow the link in the server's confirmation e-mail",
  standing: 'Sign in to the server in a browser to see what is wrong with the account',
  size: "The server's proxy takes less than the server reports: tell its administrator",
};

/** Mastodon and GoToSocial speak of a scope, and Pleroma of permissions. They have no code for it. */
const OUT_OF_SCOPE = /scope|insufficient permissions/i;

/** The token works, and was not granted what this request needs. */
export function isOutOfScope(error: unknown): boolean {
  return error instanceof Fault && 'outOfScope' in error;
}

function faultOf(response: ApiResponse, now: Date): Fault {
  const { status } = response;
  const said: unknown = Object(response.body).error;
  const detail = typeof said === 'string' ? said : '';
  const usual = httpFault(response, now, detail);

  // Pleroma and Akkoma refuse a wrong token with a 403.
  if (status === 401 || /requires an authenticated user|invalid credentials/i.test(detail))
    return withAdvice(usual, ADVICE.token);
  if (status === 403 && OUT_OF_SCOPE.test(detail))
    return Object.assign(withAdvice(usual, ADVICE.scopes), { outOfScope: true });
  if (status === 403) return withAdvice(usual, /e-?mail/i.test(detail) ? ADVICE.email : ADVICE.standing);
  if (status === 410 || (status === 404 && !detail)) return withAdvice(usual, `Check ${SETTING}`);
  if (status === 413) return amend(usual, { message: `${usual.answer}. ${ADVICE.size}` });
  return usual;
}
