import { createRestAPIClient, type mastodon, MastoHttpError } from 'masto';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import {
  amend,
  describeAnswer,
  Fault,
  type HttpAnswer,
  httpFault,
} from '../../../plugins/destinations/fault.js';
import {
  Client,
  exchange,
  fetchFault,
  NO_REDIRECTS,
  type Shape,
  shaped,
  strangeAnswer,
} from '../exchange.js';

export type Account = NonNullable<Config['mastodon']>;
export type Ask = (api: mastodon.rest.Client) => PromiseLike<unknown>;

/** Ids are opaque, and go into paths. */
export const id = v.pipe(v.string(), v.regex(/^[\w-]+$/));

const SETTING = '[mastodon] url';

/** masto, with checked answers and our faults. */
export class MastodonClient extends Client<Ask> {
  constructor(private readonly account: Account) {
    super();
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
  const usual = httpFault(answer, now, detail);
  const advised = (advice: string): Fault =>
    amend(usual, { kind: 'account', message: `${plain}. ${advice}` });

  if (status === 401 || /requires an authenticated user/i.test(detail)) return advised(ADVICE.token);
  if (status === 403 && /scope/i.test(detail)) return advised(ADVICE.scopes);
  if (status === 403) return advised(/e-?mail/i.test(detail) ? ADVICE.email : ADVICE.standing);
  if (status === 410 || (status === 404 && !detail)) return advised(`Check ${SETTING}`);
  if (status === 413) return amend(usual, { message: `${plain}. ${ADVICE.size}` });
  return usual;
}
