import type { Call, Destination, Json, Message, Sent } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { type BlueskyAccount, BlueskyClient } from './client.js';
import { readMentions } from './inbox.js';
import { largestBlob, LIMITS, sizeNote } from './limits.js';
import { COLLECTION, measure, postRecord, recordKey, type ReplyRef, type StrongRef } from './record.js';
import { checkAllowance, uploadClip } from './video.js';
import { XrpcFault } from './xrpc.js';

/**
 * Every try writes under the same record key, so there can never be two posts. A lost answer is still looked
 * up first, since writing again could replace a post that people have already answered.
 */
export function blueskyDestination(account: BlueskyAccount, dataFolder: string): Destination {
  const client = new BlueskyClient(account, dataFolder);
  let blobWasDropped = false;

  return {
    name: 'bluesky',
    limits: LIMITS,
    fetchLimits: async (call) => ({ bytes: await largestBlob(client, call) }),
    // Its direct messages cannot carry a video.
    publicOnly: true,
    measure,
    connect: async (call) => void (await client.connect(call)),
    upload: (clip, call, progress) =>
      uploadClip(client, clip, blobWasDropped || clip.test === true, call, progress),

    async send(message, call) {
      try {
        return await put(client, message, call);
      } catch (error) {
        blobWasDropped ||= error instanceof Fault && error.kind === 'expired';
        throw error;
      }
    },

    async find(message, call) {
      const found = await lookUp(client, recordKey(message), call);
      return found && sentAs(found);
    },

    /** A link holds only the record's key. The rest is looked up when a reply needs it. */
    parseLink(url) {
      const key = /^https:\/\/[^/]+\/profile\/[^/]+\/post\/([2-7a-z]{13})\/?(?:[?#].*)?$/.exec(url)?.[1];
      return key === undefined ? undefined : { ref: key, url };
    },

    async checkAccount(call) {
      const { handle, active, status } = await client.request(call, 'checking the account', (api) =>
        api.com.atproto.server.getSession(),
      );
      if (active === false) {
        throw new Fault(
          'account',
          `the account is ${status ?? 'not active'}. Sign in to Bluesky to fix that`,
        );
      }
      await checkAllowance(client, call);
      return `@${handle}${sizeNote(await largestBlob(client, call))}`;
    },
    async uploadCost(call) {
      const left = await checkAllowance(client, call);
      const cost = "That takes one video, and its size, from the account's daily allowance.";
      return left === undefined ? cost : `${cost} Videos left today: ${left}.`;
    },
    inbox: (bookmark, call) => readMentions(client, bookmark, call),
  };
}

async function put(client: BlueskyClient, message: Message, call: Call): Promise<Sent> {
  const { did: repo } = await client.connect(call);
  const record = postRecord(message, await replyRef(client, message, call), call.now());
  const input = { repo, collection: COLLECTION, rkey: recordKey(message), record, validate: true };
  return sentAs(await client.once(call, (api) => api.com.atproto.repo.putRecord(input)));
}

/** The root of an answer's whole thread is that of the conversation which it joins. */
async function replyRef(client: BlueskyClient, message: Message, call: Call): Promise<ReplyRef | undefined> {
  const asked = message.replyTo?.message as ReplyRef | undefined;
  if (!message.thread) return asked;
  const { root, parent } = message.thread;
  return {
    root: asked?.root ?? (await strongRef(client, root, call)),
    parent: await strongRef(client, parent, call),
  };
}

async function strongRef(client: BlueskyClient, ref: Json, call: Call): Promise<StrongRef> {
  const found = typeof ref === 'string' ? await lookUp(client, ref, call) : (ref as StrongRef | null);
  if (found) return found;
  throw new Fault('refused', 'the post that this one should follow is not on the account');
}

async function lookUp(client: BlueskyClient, rkey: string, call: Call): Promise<StrongRef | undefined> {
  const { did: repo } = await client.connect(call);
  return call.request('looking for the post', async (signal) => {
    try {
      const { uri, cid } = await client.once({ ...call, signal }, (api) =>
        api.com.atproto.repo.getRecord({ repo, collection: COLLECTION, rkey }),
      );
      return cid === undefined ? undefined : { uri, cid };
    } catch (error) {
      if (error instanceof XrpcFault && error.error === 'RecordNotFound') return undefined;
      throw error;
    }
  });
}

function sentAs({ uri, cid }: StrongRef): Sent {
  const [did, , key] = uri.slice('at://'.length).split('/');
  return { ref: { uri, cid }, url: `https://bsky.app/profile/${did}/post/${key}` };
}
