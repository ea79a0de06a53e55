import { createRestAPIClient, type mastodon, MastoHttpError } from 'masto';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import { exchange, fetchFault, NO_REDIRECTS, shaped, strangeAnswer } from '../exchange.js';
import { describeAnswer, Fault, type HttpAnswer, httpFault } from '../../../plugins/destinations/fault.js';

export type Account = NonNullable<Config['mastodon']>;
export type Ask = (api: mastodon.rest.Client) => PromiseLike<unknown>;
type Shape<T> = v.GenericSchema<unknown, T>;

/** Ids are opaque, and go into paths. */
export const id = v.pipe(v.string(), v.regex(/^[\w-]+$/));

const SETTING = '[mastodon] url';

/** masto, with checked answers and our faults. */
export class MastodonClient {
  constructor(private readonly account: Account) {}

  /** A request that is safe to repeat. */
  request<T>(call: Call, what: string, shape: Shape<T>, ask: Ask): Promise<T> {
    return call.request(what, (signal) => this.once({ ...call, signal }, shape, ask));
  }

  async once<T>(call: Call, shape: Shape<T>, ask: Ask): Promise<T> {
    const requestInit = { ...NO_REDIRECTS, signal: call.signal };
    const api = createRestAPIClient({ url: this.account.url, accessToken: this.token(), requestInit });
    try {
      return shaped(shape, await ask(api), SETTING);
    } catch (error) {
      if (error instanceof MastoHttpError) throw faultOf(error.cause as Response, error.message, call.now());
      const noAnswer = call.signal.aborted || (error instanceof TypeError && error.cause);
      if (error instanceof Fault || noAnswer) throw fetchFault(error, SETTING);
      throw strangeAnswer(SETTING);
    }
  }

  /** Not through masto, which loses the status of an answer that is no JSON, such as a proxy's 413. */
  async postForm<T>(call: Call, path: string, body: FormData, shape: Shape<T>): Promise<T> {
    const headers = { authorization: `Bearer ${this.token()}` };
    const init = { method: 'POST', headers, body, signal: call.signal };
    const answer = await exchange(new URL(path, this.account.url), init, SETTING);
    if (!answer.ok) throw faultOf(answer, Object(answer.body).error, call.now());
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

function faultOf(answer: HttpAnswer, said: unknown, now: Date): Fault {
  const { status } = answer;
  const detail = typeof said === 'string' ? said : '';
  const plain = describeAnswer(status, detail);
  const advised = (advice: string): Fault => new Fault('account', `${plain}. ${advice}`);

  if (status === 401 || /requires an authenticated user/i.test(detail)) return advised(ADVICE.token);
  if (status === 403 && /scope/i.test(detail)) return advised(ADVICE.scopes);
  if (status === 403) return advised(/e-?mail/i.test(detail) ? ADVICE.email : ADVICE.standing);
  if (status === 410 || (status === 404 && !detail)) return advised(`Check ${SETTING}`);
  if (status === 413) return new Fault('refused', `${plain}. ${ADVICE.size}`);
  return httpFault(answer, now, detail);
}

/** Mastodon translates its messages into the account's language, so the status is all that can be relied on. */
export function answered(error: unknown, ...statuses: number[]): error is Fault {
  const status = error instanceof Fault && /the server answered (\d+)/.exec(error.message)?.[1];
  return statuses.includes(Number(status));
}
