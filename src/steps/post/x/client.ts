import { TwitterApi, type TwitterApiv2 } from 'twitter-api-v2';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import type { Call } from '../../../plugins/destinations/destination.js';
import { amend, Fault, type FaultKind, httpFault } from '../../../plugins/destinations/fault.js';
import { type Answer, Client, exchange, type Shape, shaped } from '../exchange.js';

export type XAccount = NonNullable<Config['x']>;
export type XRequest = (api: TwitterApiv2) => Promise<unknown>;

export const id = v.pipe(v.string(), v.regex(/^\d{1,19}$/));

const SETTING = '[x] api_url';

interface SignedRequest {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body?: string | Buffer;
}

/** twitter-api-v2 builds and signs each request. It cannot use `fetch`, so the sending is not left to it. */
export class XClient extends Client<XRequest> {
  constructor(private readonly account: XAccount) {
    super();
  }

  async once<T>(call: Call, shape: Shape<T>, ask: XRequest): Promise<T> {
    return (await this.withHeaders(call, shape, ask)).body;
  }

  async withHeaders<T>(call: Call, shape: Shape<T>, ask: XRequest): Promise<{ body: T; headers: Headers }> {
    const { url, method, headers, body } = await this.sign(ask);
    const answer = await exchange(url, { method, headers, body, signal: call.signal }, SETTING);
    if (!answer.ok) throw faultOf(answer, call.now());
    return { body: shaped(shape, answer.body, SETTING), headers: answer.headers };
  }

  private sign(ask: XRequest): Promise<SignedRequest> {
    const { consumer_key, consumer_secret, access_token, access_token_secret, api_url } = this.account;
    const tokens = {
      appKey: consumer_key,
      appSecret: consumer_secret,
      accessToken: access_token,
      accessSecret: access_token_secret,
    };
    return new Promise((signed, failed) => {
      const { v2 } = new TwitterApi(tokens, {
        plugins: [
          {
            onBeforeRequestConfig({ params }) {
              params.url = api_url.replace(/\/2$/, '') + new URL(params.url).pathname;
              params.forceBodyMode ??= 'json';
            },
            onBeforeRequest({ computedParams }) {
              signed(computedParams);
              throw new Error('Signed, and not to be sent by the library');
            },
          },
        ],
      });
      ask(v2).catch(failed);
    });
  }
}

export const ADVICE = {
  credentials: "Check the four keys in [x], and that this machine's clock is right",
  credits: "Buy credits in X's developer console",
  readOnly: 'Give the app "Read and write" permission, then make a new access token and put it in [x]',
  address: `Check ${SETTING}`,
  forbidden: "Check the app and the account in X's developer console",
};

function faultOf(answer: Answer, now: Date): Fault {
  const { status } = answer;
  const data = Object(answer.body) as Record<string, unknown>;
  const reasons = Array.isArray(data.errors) ? data.errors : [];
  const said = [data.detail ?? data.title, ...reasons.map((reason) => Object(reason).message)];
  const detail = said.filter(Boolean).join(' ');
  const usual = httpFault(answer, now, detail);
  const plain = usual.answer;
  const as = (kind: FaultKind, message = plain): Fault => amend(usual, { kind, message });
  const advised = (advice: string): Fault => as('account', `${plain}. ${advice}`);

  if (status === 401) return advised(ADVICE.credentials);
  if (status === 402) return advised(ADVICE.credits);
  if (status === 400 && /media.?ids?\b.*(invalid|expired|not found)|invalid media.?id/i.test(detail)) {
    return as('expired');
  }
  if (status === 404 && !detail) return advised(ADVICE.address);
  if (status !== 403) return usual;
  // Its refusals of a post all have the type `about:blank`, so only its own words tell them apart.
  if (/duplicate/i.test(detail)) return as('duplicate');
  if (/oauth1.(app )?permissions/i.test(`${data.type} ${detail}`)) return advised(ADVICE.readOnly);
  const ofThisPost = /reply|deleted|not visible|video|too long|mention/i.test(detail);
  return ofThisPost ? as('refused') : advised(ADVICE.forbidden);
}
