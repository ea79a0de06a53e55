import { Agent } from 'node:http';
import { ApiRequestError, ApiResponseError, TwitterApi, type TwitterApiv2 } from 'twitter-api-v2';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import {
  amend,
  asFault,
  describeAnswer,
  Fault,
  type FaultKind,
  httpFault,
} from '../../../plugins/destinations/fault.js';
import { Client, type Shape } from '../exchange.js';

export type Account = NonNullable<Config['x']>;
export type Ask = (api: TwitterApiv2) => Promise<unknown>;

export const id = v.pipe(v.string(), v.regex(/^\d{1,19}$/));

/** twitter-api-v2, with what it lacks: another address, an abort signal, checked answers and our faults. */
export class XClient extends Client<Ask> {
  constructor(private readonly account: Account) {
    super();
  }

  async once<T>(call: Call, shape: Shape<T>, ask: Ask): Promise<T> {
    const answer = await ask(this.api(call.signal)).catch((error: unknown) => {
      throw faultOf(error, call.now());
    });
    const result = v.safeParse(shape, answer);
    if (result.success) return result.output;
    throw new Fault('unknown', `the answer was not X's (${v.getDotPath(result.issues[0]) ?? 'no JSON'})`);
  }

  private api(signal: AbortSignal): TwitterApiv2 {
    const { consumer_key, consumer_secret, access_token, access_token_secret, api_url } = this.account;
    const tokens = {
      appKey: consumer_key,
      appSecret: consumer_secret,
      accessToken: access_token,
      accessSecret: access_token_secret,
    };
    return new TwitterApi(tokens, {
      // The library always calls https.request, which speaks plain HTTP when its agent does.
      httpAgent: api_url.startsWith('http:') ? new Agent() : undefined,
      plugins: [
        {
          onBeforeRequestConfig({ params }) {
            params.url = api_url.replace(/\/2$/, '') + new URL(params.url).pathname;
            params.forceBodyMode ??= 'json';
          },
          onBeforeRequest({ requestOptions }) {
            requestOptions.signal = signal;
          },
        },
      ],
    }).v2;
  }
}

export const ADVICE = {
  credentials: "Check the four keys in [x], and that this machine's clock is right",
  credits: "Buy credits in X's developer console",
  readOnly: 'Give the app "Read and write" permission, then make a new access token and put it in [x]',
  address: 'Check [x] api_url',
  forbidden: "Check the app and the account in X's developer console",
};

/** The library's errors hold the signed request, so none of them gets further than this. */
function faultOf(error: unknown, now: Date): Fault {
  if (error instanceof ApiRequestError) return asFault(error.requestError);
  if (!(error instanceof ApiResponseError)) return asFault(error);
  const { code: status, headers, data } = error;
  const reasons = Array.isArray(data?.errors) ? data.errors : [];
  const said = [data?.detail ?? data?.title, ...reasons.map((reason) => Object(reason).message)];
  const detail = said.filter(Boolean).join(' ');
  const plain = describeAnswer(status, detail);
  const usual = httpFault({ status, headers }, now, detail);
  const as = (kind: FaultKind, message = plain): Fault => amend(usual, { kind, message });
  const advised = (advice: string): Fault => as('account', `${plain}. ${advice}`);

  if (status === 401) return advised(ADVICE.credentials);
  if (status === 402) return advised(ADVICE.credits);
  if (status === 400 && /media.?ids?\b.*(invalid|expired|not found)|invalid media.?id/i.test(plain)) {
    return as('expired');
  }
  if (status === 404 && !detail) return advised(ADVICE.address);
  if (status !== 403) return usual;
  if (/duplicate/i.test(plain)) return as('duplicate');
  if (/oauth1.(app )?permissions/i.test(`${data?.type} ${plain}`)) return advised(ADVICE.readOnly);
  // X also says 403 to one post: a reply to a deleted post, a video that is too long for the account.
  const ofThisPost = /reply|deleted|not visible|video|too long/i.test(plain);
  return ofThisPost ? as('refused') : advised(ADVICE.forbidden);
}
