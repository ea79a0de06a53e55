import twitterText from 'twitter-text';
import * as v from 'valibot';
import type { Call, Destination, Message, Sent } from '../../../plugins/destinations/destination.js';
import { amend, answered, Fault } from '../../../plugins/destinations/fault.js';
import { type Account, ADVICE, id, XClient } from './client.js';
import { findPost, readMentions } from './timeline.js';
import { uploadClip } from './upload.js';

const created = v.object({ data: v.object({ id }) });
const me = v.object({ data: v.object({ id, username: v.string() }) });

/** X has no idempotency key: a lost answer is settled by reading the account's latest posts. */
export function xDestination(account: Account): Destination {
  const client = new XClient(account);
  let self: string | undefined;
  const selfId = async (call: Call): Promise<string> =>
    (self ??= (await client.request(call, 'asking for the account', me, (api) => api.get('users/me'))).data
      .id);

  return {
    name: 'x',
    limits: {
      bytes: 512_000_000,
      seconds: 140,
      maxFps: 60,
      maxPixels: 1280 * 1024,
      constantRate: 60,
      recommendedHeight: 720,
      text: 280,
      altText: 1000,
    },
    publicOnly: true,
    measure: (text) => twitterText.parseTweet(text).weightedLength,
    upload: (clip, call) => uploadClip(client, clip, call),

    async send(message, call) {
      const body = postBody(message);
      return sentAs((await client.once(call, created, (api) => api.post('tweets', body))).data.id);
    },

    async find(message, call) {
      try {
        const found = await findPost(client, await selfId(call), message, call);
        return found === undefined ? undefined : sentAs(found);
      } catch (error) {
        // An app may be allowed to post and not to read. That must not hold up the posts behind this one.
        throw answered(error, 403) ? amend(error, { kind: 'refused' }) : error;
      }
    },

    parseLink(url) {
      const postId = /^(?:.*\/status\/)?(\d{1,19})(?:[/?#].*)?$/.exec(url)?.[1];
      return postId === undefined ? undefined : sentAs(postId);
    },

    checkAccount: (call) => checkAccount(client, call),
    inbox: async (bookmark, call) => readMentions(client, await selfId(call), bookmark, call),
  };
}

function postBody({ text, media, thread, replyTo }: Message): object {
  const parent = thread ? thread.parent : replyTo?.message;
  return {
    text,
    ...(media && { media: { media_ids: [media] } }),
    ...(parent && { reply: { in_reply_to_tweet_id: parent } }),
  };
}

async function checkAccount(client: XClient, call: Call): Promise<string> {
  const shape = v.object({ data: me, headers: v.object({ 'x-access-level': v.optional(v.string()) }) });
  const { data, headers } = await client.request(call, 'checking the account', shape, (api) =>
    api.get('users/me', {}, { fullResponse: true }),
  );
  if (headers['x-access-level'] === 'read')
    throw new Fault('account', `the app may only read. ${ADVICE.readOnly}`);
  return `@${data.data.username}`;
}

function sentAs(postId: string): Sent {
  return { ref: postId, url: `https://x.com/i/status/${postId}` };
}
