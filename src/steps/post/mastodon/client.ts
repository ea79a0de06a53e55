import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { amend, Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type ApiResponse, Client, exchange, type Schema, parseResponse, withAdvice } from '../exchange.js';

export type MastodonAccount = NonNullable<Config['mastodon']>;

interface MastodonRequest {
  /** The default is POST with a `body`, and GET without. */
  method?: 'PUT' | 'DELETE';
  /** The part of the path after `/api/`. */
  path: string;
  query?: Record<string, string | undefined>;
  body?: FormData | object;
  headers?: Record<string, string>;
}

/**
 * An id is opaque, but must be safe in a URL's path. Dots are allowed because snac uses a file name as a
 * media id.
 */
export const id = v.pipe(v.string(), v.regex(/^[\w-][\w.-]*$/));

const SETTING = '[mastodon] url';

export class MastodonClient extends Client<MastodonAccount, MastodonRequest> {
  async once<T>(schema: Schema<T>, request: MastodonRequest, signal = this.call.signal): Promise<T> {
    const { path, query = {}, body, method = body ? 'POST' : 'GET' } = request;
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
      ...request.headers,
    };
    const sent = body && { body: body instanceof FormData ? body : JSON.stringify(body) };
    const response = await exchange(url, { method, ...sent, headers, signal }, SETTING);
    if (!response.ok) throw faultOf(response, this.call.now());
    return parseResponse(schema, response.body, SETTING);
  }
}

export const ADVICE = {
  token: 'Copy "Your access token" from Preferences > Development into [mastodon] access_token',
  scopes: 'Give the application the scopes "read" and "write", and put its new token in [mastodon]',
  email: "Follow the link in the server's confirmation e-mail",
  standing: 'Sign in to the server in a browser to see what is wrong with the account',
  size: "The server's reverse proxy has a lower upload limit than the server reports: tell its administrator",
};

/**
 * No server has an error code for a missing scope. Mastodon and GoToSocial say "scope", and Pleroma
 * "permissions".
 */
const OUT_OF_SCOPE = /scope|insufficient permissions/i;

/** Whether the token is valid but lacks a scope that the request needs. */
export function isOutOfScope(error: unknown): boolean {
  return error instanceof Fault && 'outOfScope' in error;
}

function faultOf(response: ApiResponse, now: Date): Fault {
  const { status } = response;
  const message: unknown = Object(response.body).error;
  const detail = typeof message === 'string' ? message : '';
  const generic = httpFault(response, now, detail);

  // Pleroma and Akkoma refuse a wrong token with a 403.
  if (status === 401 || /requires an authenticated user|invalid credentials/i.test(detail))
    return withAdvice(generic, ADVICE.token);
  if (status === 403 && OUT_OF_SCOPE.test(detail))
    return Object.assign(withAdvice(generic, ADVICE.scopes), { outOfScope: true });
  if (status === 403) return withAdvice(generic, /e-?mail/i.test(detail) ? ADVICE.email : ADVICE.standing);
  if (status === 410 || (status === 404 && !detail)) return withAdvice(generic, `Check ${SETTING}`);
  if (status === 413) return amend(generic, { message: `${generic.answer}. ${ADVICE.size}` });
  return generic;
}
