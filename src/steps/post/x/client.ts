import { type ITwitterApiClientPlugin, TwitterApi, type TwitterApiv2 } from 'twitter-api-v2';
import * as v from 'valibot';
import type { Config } from '../../../config/config.js';
import { amend, type Fault, httpFault } from '../../../plugins/destinations/fault.js';
import { type ApiResponse, Client, exchange, type Schema, parseResponse, withAdvice } from '../exchange.js';

export type XAccount = NonNullable<Config['x']>;
export type XRequest = (api: TwitterApiv2) => Promise<unknown>;

export const id = v.pipe(v.string(), v.regex(/^\d{1,19}$/));

const SETTING = '[x] api_url';
export const READ_ONLY_ADVICE =
  'Give the app "Read and write" permission, then make a new access token and put it in [x]';

/**
 * twitter-api-v2 builds and signs each request, and `exchange` sends it. The library can send only through
 * `https.request`, which would lose three things that `fetch` gives every other network:
 *
 * - Proxies. Node 20's agents ignore HTTPS_PROXY and NO_PROXY, and `httpAgent` does not accept undici's dispatcher.
 *   X would need a second set of proxy libraries, with different rules and errors.
 * - Knowing that a post was not sent. The library gives the same "Request timeout." whether the connection never
 *   opened or the response never came.
 * - Redirects. The library returns a 3xx as a success and hides its status, so a wrong `api_url` would go unexplained.
 */
export class XClient extends Client<XAccount, XRequest> {
  /** The headers of the latest successful response. */
  headers?: Headers;

  async once<T>(schema: Schema<T>, request: XRequest, signal = this.call.signal): Promise<T> {
    const { url, method, headers, body } = await this.sign(request);
    const response = await exchange(url, { method, headers, body, signal }, SETTING);
    if (!response.ok) throw faultOf(response, this.call.now());
    this.headers = response.headers;
    return parseResponse(schema, response.body, SETTING);
  }

  /**
   * The library has no method that only signs, so a plugin takes the signed request and throws to stop the
   * sending.
   */
  private sign(request: XRequest): Promise<RequestInit & { url: URL }> {
    const { consumer_key, consumer_secret, access_token, access_token_secret, api_url } = this.account;
    const tokens = {
      appKey: consumer_key,
      appSecret: consumer_secret,
      accessToken: access_token,
      accessSecret: access_token_secret,
    };
    return new Promise((resolve, reject) => {
      const intercept: ITwitterApiClientPlugin = {
        onBeforeRequestConfig({ params }) {
          params.url = api_url.replace(/\/2$/, '') + new URL(params.url).pathname;
          params.forceBodyMode ??= 'json';
        },
        onBeforeRequest({ computedParams }) {
          resolve(computedParams);
          throw new Error('dotscr sends this request itself');
        },
      };
      request(new TwitterApi(tokens, { plugins: [intercept] }).v2).catch(reject);
    });
  }
}

function faultOf(response: ApiResponse, now: Date): Fault {
  const { status } = response;
  const data = Object(response.body) as Record<string, unknown>;
  const reasons = Array.isArray(data.errors) ? data.errors : [];
  const messages = [data.detail ?? data.title, ...reasons.map((reason) => Object(reason).message)];
  const detail = messages.filter(Boolean).join(' ');
  const generic = httpFault(response, now, detail);

  if (status === 401)
    return withAdvice(generic, "Check the four keys in [x], and that this machine's clock is right");
  if (status === 402) return withAdvice(generic, "Buy credits in X's developer console");
  if (status === 400 && /media.?ids?\b.*(invalid|expired|not found)|invalid media.?id/i.test(detail))
    return amend(generic, { kind: 'expired' });
  if (status === 404 && !detail) return withAdvice(generic, `Check ${SETTING}`);
  if (status !== 403) return generic;
  // X gives every refusal of a post the type `about:blank`, so only the message tells them apart.
  if (/duplicate/i.test(detail)) return amend(generic, { kind: 'duplicate', message: generic.answer });
  if (/oauth1.(app )?permissions/i.test(`${data.type} ${detail}`))
    return withAdvice(generic, READ_ONLY_ADVICE);
  if (/reply|deleted|not visible|video|too long|mention/i.test(detail))
    return amend(generic, { kind: 'refused', message: generic.answer });
  return withAdvice(generic, "Check the app and the account in X's developer console");
}
