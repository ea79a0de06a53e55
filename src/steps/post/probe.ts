import type { Config } from '../../config/config.js';
import type { Destination, Inbox, Json, Limits, Video } from '../../plugins/destinations/destination.js';
import { messageOf } from '../../system/errors.js';
import { type CallContext, fetchLimits, invoke, type Method, type Rules } from './call.js';

// What `doctor`, `init` and the daemon ask of a destination. None of it posts.

type Settings = Pick<Config, 'post'>;

/** Tries an account without posting. `detail` is its name, or what is wrong and what to do. */
export async function checkAccount(
  destination: Destination,
  { post }: Settings,
  context: CallContext,
): Promise<{ ok: boolean; detail: string }> {
  const check = connected(destination, (call) => destination.checkAccount?.(call));
  try {
    const name = await invoke('checking the account', { rules: oneTry(post), context }, check);
    return { ok: true, detail: name ?? 'cannot be tried without posting' };
  } catch (error) {
    context.signal.throwIfAborted();
    return { ok: false, detail: messageOf(error) };
  }
}

/** The limits that a test upload must keep, and what it costs the owner. Throws a `Fault`. */
export async function uploadTerms(
  destination: Destination,
  { post }: Settings,
  context: CallContext,
): Promise<{ limits: Limits; cost: string | undefined }> {
  const caller = { rules: oneTry(post), context };
  const ask = connected(destination, (call) => destination.uploadCost?.(call));
  const cost = await invoke('preparing the upload', caller, ask);
  return { limits: await fetchLimits(destination, caller), cost };
}

/** Uploads a video as for a post, and waits until the server has processed it. Throws a `Fault`. */
export async function testUpload(
  destination: Destination,
  video: Video,
  { post }: Settings,
  context: CallContext,
): Promise<void> {
  // X charges for alt text.
  const clip = { ...video, altText: '', sensitive: false, warning: null, test: true };
  const upload = connected(destination, (call) => destination.upload?.(clip, call));
  await invoke('uploading the clip', { rules: post, context }, upload, clip.bytes);
}

/** What was said to an account since `bookmark`. Throws a `Fault`. */
export async function readInbox(
  destination: Destination,
  bookmark: Json | undefined,
  { post }: Settings,
  context: CallContext,
): Promise<Inbox> {
  const read = connected(destination, (call) => destination.inbox?.(bookmark, call));
  const inbox = await invoke('reading mentions', { rules: post, context }, read);
  return inbox ?? { messages: [], bookmark: null };
}

function connected<T>(destination: Destination, method: Method<T>): Method<T> {
  return async (call) => {
    await destination.connect?.(call);
    return method(call);
  };
}

function oneTry(rules: Rules): Rules {
  return { ...rules, retries: 0, max_wait: 0, processing_timeout: rules.timeout };
}
