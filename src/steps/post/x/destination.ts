import twitterText from 'twitter-text';
import * as v from 'valibot';
import type { Call, Destination, Message, Sent } from '../../../plugins/destinations/destination.js';
import { answered, Fault } from '../../../plugins/destinations/fault.js';
import { classifyForbidden, parentOf, refOf, refuseIfForbidden } from '../exchange.js';
import { id, READ_ONLY_ADVICE, type XAccount, XClient } from './client.js';
import { findPost, readMentions } from './timeline.js';
import { uploadClip } from './upload.js';

const created = v.object({ data: v.object({ id }) });
const deletion = v.object({ data: v.optional(v.object({ deleted: v.boolean() })) });
const notFound = v.object({
  errors: v.tuple([v.object({ type: v.pipe(v.string(), v.endsWith('/resource-not-found')) })]),
});
const me = v.object({ data: v.object({ id, username: v.string() }) });

const UPLOAD_COST =
  "X's price list of August 2026 names no price for an upload without alt text, and $0.01 for the profile " +
  'that doctor reads. Its developer console has the current prices.';

/** X has no idempotency key. After a lost response, the account's latest posts show whether the post was made. */
export function xDestination(account: XAccount): Destination {
  const client = (call: Call): XClient => new XClient(account, call);
  let self: string | undefined;
  const selfId = async (call: Call): Promise<string> =>
    (self ??= (await whoAmI(client(call), 'asking for the account')).id);
  const find = async (message: Message, call: Call): Promise<Sent | undefined> => {
    const found = await findPost(client(call), await selfId(call), message);
    return found === undefined ? undefined : sentAs(found);
  };

  return {
    name: 'x',
    limits: {
      bytes: 512_000_000,
      seconds: 140,
      maxFps: 60,
      maxPixels: 1280 * 1024,
      maxKeyInterval: 512,
      text: 280,
      altText: 1000,
    },
    publicOnly: true,
    oneReply: true,
    measure: (text) => twitterText.parseTweet(text).weightedLength,
    upload: (clip, call, progress) => uploadClip(client(call), clip, progress),

    send: (message, call) => send(client(call), message),
    find: (message, call) => find(message, call).catch(refuseIfForbidden),

    parseLink(url) {
      const postId = /^(?:.*\/status\/)?(\d{1,19})(?:[/?#].*)?$/.exec(url)?.[1];
      return postId === undefined ? undefined : sentAs(postId);
    },
    delete: async (sent, call) => deletePost(client(call), refOf(id, sent)),

    checkAccount: (call) => checkAccount(client(call)),
    uploadCost: async () => UPLOAD_COST,
    accountId: selfId,
    inbox: async (bookmark, call) => readMentions(client(call), await selfId(call), bookmark),
  };
}

/** A post has no field for its language: X guesses it. */
async function send(client: XClient, message: Message): Promise<Sent> {
  const { text, media } = message;
  const parent = parentOf(message);
  const body = {
    text,
    ...(media && { media: { media_ids: [media] } }),
    ...(parent && { reply: { in_reply_to_tweet_id: parent } }),
  };
  try {
    return sentAs((await client.once(created, (api) => api.post('tweets', body))).data.id);
  } catch (error) {
    throw await classifyForbidden(error, message, () => checkAccount(client));
  }
}

/** X does not document its response for a post that is already deleted. Unless it confirms, the post is looked up. */
async function deletePost(client: XClient, postId: string): Promise<void> {
  let refusal = new Fault('refused', 'X did not delete it, and gave no reason');
  try {
    const { data } = await client.request('deleting the post', deletion, (api) =>
      api.delete(`tweets/${postId}`),
    );
    if (data?.deleted) return;
  } catch (error) {
    // A 404 with X's error message means that the post is gone. One without means that `api_url` is wrong.
    if (answered(error, 404) && error.kind === 'refused') return;
    if (!answered(error, 400, 403)) throw error;
    refusal = error;
  }
  const found = await client.request('looking for the post', v.unknown(), (api) =>
    api.get(`tweets/${postId}`),
  );
  if (!v.is(notFound, found)) throw refusal;
}

async function whoAmI(client: XClient, what: string): Promise<{ id: string; username: string }> {
  return (await client.request(what, me, (api) => api.get('users/me'))).data;
}

async function checkAccount(client: XClient): Promise<string> {
  const { username } = await whoAmI(client, 'checking the account');
  if (client.headers?.get('x-access-level') === 'read')
    throw new Fault('account', `the app may only read. ${READ_ONLY_ADVICE}`);
  return `@${username}`;
}

function sentAs(postId: string): Sent {
  return { ref: postId, url: `https://x.com/i/status/${postId}` };
}
