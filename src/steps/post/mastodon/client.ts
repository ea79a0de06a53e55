import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import { amend, Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type Answer, Client, exchange, type Shape, shaped } from '../exchange.js';

export type MastodonAccount = NonNullable<Config['mastodon']>;

/** With a `body` it is a POST. */
export interface MastodonRequest {
  /** After `/api/`. */
  path: string;
  query?: Record<string, string | undefined>;
  body?: FormData | object;
  headers?: Record<string, string>;
}

/** Ids are opaque, and go into paths. snac's for an upload is a file's name. */
export const id = v.pipe(v.string(), v.regex(/^[\w-][\w.-]*$/));

const SETTING = '[mastodon] url';

export class MastodonClient extends Client<MastodonRequest> {
  constructor(private readonly account: MastodonAccount) {
    super();
  }

  async once<T>(
    call: Call,
    shape: Shape<T>,
    { path, query = {}, body, headers: more }: MastodonRequest,
  ): Promise<T> {
    const url = new URL(`/api/${path}`, this.account.url);
    for (const [name, value] of Object.entries(query)) if (value) url.searchParams.set(name, value);
    const isJson = body && !(body instanceof FormData);
    const headers = {
      accept: 'application/json',
      authorization: `Bearer ${this.token()}`,
      ...(isJson && { 'content-type': 'application/json' }),
      ...more,
    };
    const sent = body && { method: 'POST', body: body instanceof FormData ? body : JSON.stringify(body) };
    const answer = await exchange(url, { ...sent, headers, signal: call.signal }, SETTING);
    if (!answer.ok) throw faultOf(answer, call.now());
    return shaped(shape, answer.body, SETTING);
  }

  private token(): string {
    if (/^[!-~]+$/.test(this.account.access_token)) return this.account.access_token;
    throw new Fault('account', `the token has a space or an odd character in it. ${ADVICE.token}`);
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

function faultOf(answer: Answer, now: Date): Fault {
  const { status } = answer;
  const said: unknown = Object(answer.body).error;
  const detail = typeof said === 'string' ? said : '';
  const usual = httpFault(answer, now, detail);
  const plain = usual.answer;
  const advised = (advice: string): Fault =>
    amend(usual, { kind: 'account', message: `${plain}. ${advice}` });

  // Pleroma and Akkoma refuse a wrong token with a 403.
  if (status === 401 || /requires an authenticated user|invalid credentials/i.test(detail))
    return advised(ADVICE.token);
  if (status === 403 && OUT_OF_SCOPE.test(detail))
    return Object.assign(advised(ADVICE.scopes), { outOfScope: true });
  if (status === 403) return advised(/e-?mail/i.test(detail) ? ADVICE.email : ADVICE.standing);
  if (status === 410 || (status === 404 && !detail)) return advised(`Check ${SETTING}`);
  if (status === 413) return amend(usual, { message: `${plain}. ${ADVICE.size}` });
  return usual;
}
