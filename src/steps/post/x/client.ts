import { type ITwitterApiClientPlugin, TwitterApi, type TwitterApiv2 } from 'twitter-api-v2';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { amend, type Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type ApiResponse, Client, exchange, type Shape, shaped, withAdvice } from '../exchange.js';

export type XAccount = NonNullable<Config['x']>;
export type XRequest = (api: TwitterApiv2) => Promise<unknown>;

export const id = v.pipe(v.string(), v.regex(/^\d{1,19}$/));

const SETTING = '[x] api_url';
export const READ_ONLY_ADVICE =
  'Give the app "Read and write" permission, then make a new access token and put it in [x]';

/** twitter-api-v2 builds and signs each request. It cannot use `fetch`, so the sending is not left to it. */
export class XClient extends Client<XAccount, XRequest> {
  /** Those of the latest answer that was no error. */
  headers?: Headers;

  async once<T>(shape: Shape<T>, ask: XRequest, signal = this.call.signal): Promise<T> {
    const { url, method, headers, body } = await this.sign(ask);
    const response = await exchange(url, { method, headers, body, signal }, SETTING);
    if (!response.ok) throw faultOf(response, this.call.now());
    this.headers = response.headers;
    return shaped(shape, response.body, SETTING);
  }

  private sign(ask: XRequest): Promise<RequestInit & { url: URL }> {
    const { consumer_key, consumer_secret, access_token, access_token_secret, api_url } = this.account;
    const tokens = {
      appKey: consumer_key,
      appSecret: consumer_secret,
      accessToken: access_token,
      accessSecret: access_token_secret,
    };
    return new Promise((signed, failed) => {
      const intercept: ITwitterApiClientPlugin = {
        onBeforeRequestConfig({ params }) {
          params.url = api_url.replace(/\/2$/, '') + new URL(params.url).pathname;
          params.forceBodyMode ??= 'json';
        },
        onBeforeRequest({ computedParams }) {
          signed(computedParams);
          throw new Error('Signed, and not to be sent by the library');
        },
      };
      ask(new TwitterApi(tokens, { plugins: [intercept] }).v2).catch(failed);
    });
  }
}

function faultOf(response: ApiResponse, now: Date): Fault {
  const { status } = response;
  const data = Object(response.body) as Record<string, unknown>;
  const reasons = Array.isArray(data.errors) ? data.errors : [];
  const said = [data.detail ?? data.title, ...reasons.map((reason) => Object(reason).message)];
  const detail = said.filter(Boolean).join(' ');
  const usual = httpFault(response, now, detail);

  if (status === 401)
    return withAdvice(usual, "Check the four keys in [x], and that this machine's clock is right");
  if (status === 402) return withAdvice(usual, "Buy credits in X's developer console");
  if (status === 400 && /media.?ids?\b.*(invalid|expired|not found)|invalid media.?id/i.test(detail))
    return amend(usual, { kind: 'expired' });
  if (status === 404 && !detail) return withAdvice(usual, `Check ${SETTING}`);
  if (status !== 403) return usual;
  // Its refusals of a post all have the type `about:blank`, so only its own words tell them apart.
  if (/duplicate/i.test(detail)) return amend(usual, { kind: 'duplicate', message: usual.answer });
  if (/oauth1.(app )?permissions/i.test(`${data.type} ${detail}`)) return withAdvice(usual, READ_ONLY_ADVICE);
  if (/reply|deleted|not visible|video|too long|mention/i.test(detail))
    return amend(usual, { kind: 'refused', message: usual.answer });
  return withAdvice(usual, "Check the app and the account in X's developer console");
}
