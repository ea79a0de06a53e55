import twitterText from 'twitter-text';
import * as v from 'valibot';
import type { Call, Destination, Message, Sent } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { classifyForbidden, parentOf, refuseIfForbidden } from '../exchange.js';
import { ADVICE, id, type XAccount, XClient } from './client.js';
import { findPost, readMentions } from './timeline.js';
import { uploadClip } from './upload.js';

const created = v.object({ data: v.object({ id }) });
const me = v.object({ data: v.object({ id, username: v.string() }) });

const UPLOAD_COST =
  "X's price list of August 2026 names no price for an upload without alt text, and $0.01 for the profile " +
  'that doctor reads. Its developer console has the current prices.';

/** X has no idempotency key: a lost answer is settled by reading the account's latest posts. */
export function xDestination(account: XAccount): Destination {
  const client = new XClient(account);
  let self: string | undefined;
  const selfId = async (call: Call): Promise<string> =>
    (self ??= (await client.request(call, 'asking for the account', me, (api) => api.get('users/me'))).data
      .id);
  const find = async (message: Message, call: Call): Promise<Sent | undefined> => {
    const found = await findPost(client, await selfId(call), message, call);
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
    upload: (clip, call, progress) => uploadClip(client, clip, call, progress),

    send: (message, call) => send(client, message, call),
    find: (message, call) => find(message, call).catch(refuseIfForbidden),

    parseLink(url) {
      const postId = /^(?:.*\/status\/)?(\d{1,19})(?:[/?#].*)?$/.exec(url)?.[1];
      return postId === undefined ? undefined : sentAs(postId);
    },

    checkAccount: (call) => checkAccount(client, call),
    uploadCost: async () => UPLOAD_COST,
    inbox: async (bookmark, call) => readMentions(client, await selfId(call), bookmark, call),
  };
}

/** A post has no field for its language: X guesses it. */
async function send(client: XClient, message: Message, call: Call): Promise<Sent> {
  const { text, media } = message;
  const parent = parentOf(message);
  const body = {
    text,
    ...(media && { media: { media_ids: [media] } }),
    ...(parent && { reply: { in_reply_to_tweet_id: parent } }),
  };
  try {
    return sentAs((await client.once(call, created, (api) => api.post('tweets', body))).data.id);
  } catch (error) {
    throw await classifyForbidden(error, message, () => checkAccount(client, call));
  }
}

async function checkAccount(client: XClient, call: Call): Promise<string> {
  const { body, headers } = await call.request('checking the account', (signal) =>
    client.withHeaders({ ...call, signal }, me, (api) => api.get('users/me')),
  );
  if (headers.get('x-access-level') === 'read')
    throw new Fault('account', `the app may only read. ${ADVICE.readOnly}`);
  return `@${body.data.username}`;
}

function sentAs(postId: string): Sent {
  return { ref: postId, url: `https://x.com/i/status/${postId}` };
}
