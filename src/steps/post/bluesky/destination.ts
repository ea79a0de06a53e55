import * as v from 'valibot';
import type { Call, Destination, Json, Message, Sent } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { ignoreStatus, postedByAnotherAccount, refOf } from '../exchange.js';
import { type BlueskyAccount, BlueskyClient, SessionStore } from './client.js';
import { readMentions } from './inbox.js';
import { COLLECTION, measure, postRecord, recordKey, type ReplyRef, type StrongRef } from './record.js';
import { checkAllowance, uploadClip } from './video.js';
import { XrpcFault } from './xrpc.js';

/** The size limit comes from the lexicon (Bluesky's API schema), and the duration from Bluesky's own app. */
const LIMITS = { bytes: 300_000_000, seconds: 600, text: 300, altText: 1000 };
/** What the lexicon allowed until August 2026. */
const OLD_LEXICON_BYTES = 100_000_000;
/** The lowest upload limit that the installer for self-hosted servers has ever set. */
const SELF_HOSTED_BYTES = 50 * 2 ** 20;

/** A post's address, or only its record key if the owner gave its link. */
const postRef = v.union([v.object({ uri: v.string() }), v.string()]);
const serverWithLimit = v.object({ blobUploadLimit: v.pipe(v.number(), v.minValue(1)) });

/**
 * Every attempt writes under the same record key, so there can never be two posts. After a lost response the post
 * is still looked up first, since writing again could replace a post that people have already replied to.
 */
export function blueskyDestination(account: BlueskyAccount, dataFolder: string): Destination {
  const sessions = new SessionStore(account, dataFolder);
  const client = (call: Call): BlueskyClient => new BlueskyClient(account, sessions, call);
  let blobWasDropped = false;

  return {
    name: 'bluesky',
    limits: LIMITS,
    fetchLimits: async (call) => ({ bytes: await largestBlob(client(call)) }),
    // Its direct messages cannot carry a video.
    publicOnly: true,
    measure,
    connect: async (call) => void (await client(call).connect()),
    upload: (clip, call, progress) =>
      uploadClip(client(call), clip, blobWasDropped || clip.test === true, progress),

    send: (message, call) =>
      put(client(call), message).catch((error: unknown) => {
        blobWasDropped ||= error instanceof Fault && error.kind === 'expired';
        throw error;
      }),

    async find(message, call) {
      const found = await lookUp(client(call), recordKey(message));
      return found && sentAs(found);
    },

    /** A link holds only the record's key. The rest is looked up when a reply needs it. */
    parseLink(url) {
      const key = /^https:\/\/[^/]+\/profile\/[^/]+\/post\/([2-7a-z]{13})\/?(?:[?#].*)?$/.exec(url)?.[1];
      return key === undefined ? undefined : { ref: key, url };
    },
    delete: (sent, call) => deletePost(client(call), sent),

    checkAccount: (call) => checkAccount(client(call)),
    async uploadCost(call) {
      const left = await checkAllowance(client(call));
      const cost = "That takes one video, and its size, from the account's daily allowance.";
      return left === undefined ? cost : `${cost} Videos left today: ${left}.`;
    },
    accountId: async (call) => (await client(call).connect()).did,
    inbox: (bookmark, call) => readMentions(client(call), bookmark),
  };
}

/**
 * The largest file that the account's server accepts. A server that reports no limit predates the current
 * lexicon.
 */
export async function largestBlob(client: BlueskyClient): Promise<number> {
  const { pds } = await client.connect();
  const server = await client
    .request('asking for the limits', (api) => api.com.atproto.server.describeServer())
    .catch(ignoreStatus(400, 404, 501));
  if (v.is(serverWithLimit, server)) return Math.min(server.blobUploadLimit, LIMITS.bytes);
  return /(^|\.)bsky\.(network|social)$/.test(new URL(pds).hostname) ? OLD_LEXICON_BYTES : SELF_HOSTED_BYTES;
}

async function checkAccount(client: BlueskyClient): Promise<string> {
  const { handle, active, status } = await client.request('checking the account', (api) =>
    api.com.atproto.server.getSession(),
  );
  if (active === false)
    throw new Fault('account', `the account is ${status ?? 'not active'}. Sign in to Bluesky to fix that`);
  await checkAllowance(client);
  const bytes = await largestBlob(client);
  if (bytes >= SELF_HOSTED_BYTES) return `@${handle}`;
  // A server that was set up without the installer accepts only 5 MiB, too little for a clip with much motion.
  const size = `${(bytes / 1e6).toFixed(1)} MB`;
  return `@${handle}, whose server takes only ${size}. Raise its PDS_BLOB_UPLOAD_LIMIT for better clips`;
}

async function put(client: BlueskyClient, message: Message): Promise<Sent> {
  const { did: repo } = await client.connect();
  const record = postRecord(message, await replyRef(client, message), client.call.now());
  const input = { repo, collection: COLLECTION, rkey: recordKey(message), record, validate: true };
  return sentAs(await client.once((api) => api.com.atproto.repo.putRecord(input)));
}

/** When the bot replies with a thread, every post in it has the root of the conversation that it replies to. */
async function replyRef(client: BlueskyClient, message: Message): Promise<ReplyRef | undefined> {
  const repliedTo = message.replyTo?.message as ReplyRef | undefined;
  if (!message.thread) return repliedTo;
  const { root, parent } = message.thread;
  return {
    root: repliedTo?.root ?? (await strongRef(client, root)),
    parent: await strongRef(client, parent),
  };
}

async function strongRef(client: BlueskyClient, ref: Json): Promise<StrongRef> {
  const found = typeof ref === 'string' ? await lookUp(client, ref) : (ref as StrongRef | null);
  if (found) return found;
  throw new Fault('refused', 'the post that this one should follow is not on the account');
}

async function lookUp(client: BlueskyClient, rkey: string): Promise<StrongRef | undefined> {
  const { did: repo } = await client.connect();
  const query = { repo, collection: COLLECTION, rkey };
  return client.call.request('looking for the post', async (signal) => {
    try {
      const { uri, cid } = await client.once((api) => api.com.atproto.repo.getRecord(query), signal);
      return cid === undefined ? undefined : { uri, cid };
    } catch (error) {
      if (error instanceof XrpcFault && error.error === 'RecordNotFound') return undefined;
      throw error;
    }
  });
}

/** Deleting a record that does not exist succeeds, so a post that is already gone needs no special case. */
async function deletePost(client: BlueskyClient, sent: Sent): Promise<void> {
  const ref = refOf(postRef, sent);
  const { did } = await client.connect();
  const { repo, rkey } = typeof ref === 'string' ? { repo: did, rkey: ref } : parseUri(ref.uri);
  if (repo !== did) throw postedByAnotherAccount();
  await client.request('deleting the post', (api) =>
    api.com.atproto.repo.deleteRecord({ repo, collection: COLLECTION, rkey }),
  );
}

function sentAs({ uri, cid }: StrongRef): Sent {
  const { repo, rkey } = parseUri(uri);
  return { ref: { uri, cid }, url: `https://bsky.app/profile/${repo}/post/${rkey}` };
}

function parseUri(uri: string): { repo: string; rkey: string } {
  const [repo = '', , rkey = ''] = uri.slice('at://'.length).split('/');
  return { repo, rkey };
}
