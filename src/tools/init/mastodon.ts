import * as v from 'valibot';
import type { App } from '../../pipeline/app.js';
import { describeAnswer } from '../../plugins/destinations/fault.js';
import { withTimeout } from '../../steps/post/call.js';
import { exchange } from '../../steps/post/exchange.js';
import { Failure, messageOf } from '../../system/errors.js';
import type { Dialog } from './dialog.js';

/** The read scopes are needed to check whether a post was published when the server's response was lost. */
const POSTING_SCOPES = ['read:accounts', 'read:statuses', 'write:media', 'write:statuses'];
const MENTIONS_SCOPE = 'read:notifications';
/** With this redirect address the server shows the code on a page, so the browser may be on another machine. */
const OUT_OF_BAND_URI = 'urn:ietf:wg:oauth:2.0:oob';

const client = v.object({ client_id: v.string(), client_secret: v.string() });
const grant = v.object({ access_token: v.pipe(v.string(), v.regex(/^[!-~]+$/)) });

/** Gets an access token from a server that has Mastodon's API, by OAuth's authorization code flow. */
export async function authorize(server: string, dialog: Dialog): Promise<string> {
  const { app } = dialog;
  const mentions = await dialog.confirm('Will the bot answer mentions? Posting does not need that.');
  const scope = [...POSTING_SCOPES, ...(mentions ? [MENTIONS_SCOPE] : [])].join(' ');
  const about = { client_name: 'dotscr', redirect_uris: OUT_OF_BAND_URI, scopes: scope };
  const registered = await postForm(`${server}/api/v1/apps`, about, client, app).catch((error) => {
    throw new Failure(`Cannot register dotscr with ${server}: ${messageOf(error)}. Check the address.`);
  });
  const { client_id, client_secret } = registered;
  app.config.secrets.push(client_secret);

  const request = { client_id, redirect_uri: OUT_OF_BAND_URI, scope };
  dialog.say('Open this address in a browser, sign in as the bot, and authorize dotscr:');
  dialog.verbatim(`${server}/oauth/authorize?${new URLSearchParams({ response_type: 'code', ...request })}`);
  for (;;) {
    const code = await dialog.requireSecret('The code that the page shows');
    const form = { ...request, client_secret, grant_type: 'authorization_code', code };
    try {
      const { access_token } = await postForm(`${server}/oauth/token`, form, grant, app);
      app.config.secrets.push(access_token);
      return access_token;
    } catch (error) {
      const problem = `The code did not work: ${messageOf(error)}. Open the address again for a new one.`;
      dialog.showFailure(new Failure(problem));
    }
  }
}

async function postForm<T>(
  address: string,
  form: Record<string, string>,
  schema: v.GenericSchema<unknown, T>,
  { config, context }: App,
): Promise<T> {
  const init = {
    method: 'POST',
    headers: { accept: 'application/json', 'content-type': 'application/x-www-form-urlencoded' },
    body: String(new URLSearchParams(form)),
  };
  const { ok, status, body } = await withTimeout(config.post.timeout, context.signal, (signal) =>
    exchange(address, { ...init, signal }, 'your answer'),
  );
  if (!ok) throw new Failure(describeAnswer(status, String(Object(body).error ?? '')));
  const result = v.safeParse(schema, body);
  if (!result.success) throw new Failure("the response does not look like Mastodon's API");
  return result.output;
}
