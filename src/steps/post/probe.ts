import type { Destination, Inbox, Json, Limits, Video } from '../../plugins/destinations/destination.js';
import { messageOf } from '../../system/errors.js';
import { type Caller, fetchLimits, invoke, type Method } from './call.js';
import type { Outbox } from './job.js';

// The requests that `doctor`, `init` and the daemon make to a destination. None of them posts anything.
// All but `checkAccount` report an error by throwing a `Fault`.

type Prober = Pick<Outbox, 'config' | 'context'>;

/** `detail` is the account's name, or what is wrong and what to do. */
type AccountCheck = { ok: boolean; detail: string };
/** The limits that a test upload must stay within, and what it costs the owner. */
type UploadTerms = { limits: Limits; cost: string | undefined };

export async function checkAccount(destination: Destination, app: Prober): Promise<AccountCheck> {
  const check = connected(destination, (call) => destination.checkAccount?.(call));
  try {
    const name = await invoke('checking the account', oneTry(app), check);
    return { ok: true, detail: name ?? 'cannot be tried without posting' };
  } catch (error) {
    app.context.signal.throwIfAborted();
    return { ok: false, detail: messageOf(error) };
  }
}

export async function uploadTerms(destination: Destination, app: Prober): Promise<UploadTerms> {
  const method = connected(destination, (call) => destination.uploadCost?.(call));
  const cost = await invoke('preparing the upload', oneTry(app), method);
  return { limits: await fetchLimits(destination, oneTry(app)), cost };
}

/** Uploads a video as for a post, and waits until the server has processed it. */
export async function testUpload(destination: Destination, video: Video, app: Prober): Promise<void> {
  // X charges for alt text.
  const clip = { ...video, altText: '', sensitive: false, warning: null, test: true };
  const upload = connected(destination, (call) => destination.upload?.(clip, call));
  await invoke('uploading the clip', { rules: app.config.post, context: app.context }, upload, clip.bytes);
}

export function accountIdOf(destination: Destination, app: Prober): Promise<string | undefined> {
  const method = connected(destination, (call) => destination.accountId?.(call));
  return invoke('asking for the account', { rules: app.config.post, context: app.context }, method);
}

/** The mentions and direct messages that an account has received since `bookmark`. */
export async function readInbox(destination: Destination, app: Prober, bookmark?: Json): Promise<Inbox> {
  const read = connected(destination, (call) => destination.inbox?.(bookmark, call));
  const inbox = await invoke('reading mentions', { rules: app.config.post, context: app.context }, read);
  return inbox ?? { messages: [], bookmark: null };
}

/** Logs in before it calls the method. */
function connected<T>(destination: Destination, method: Method<T>): Method<T> {
  return async (call) => {
    await destination.connect?.(call);
    return method(call);
  };
}

/** Settings with no retries and no long waits, for a check that the owner is waiting for. */
export function oneTry({ config: { post }, context }: Prober): Caller {
  return { rules: { ...post, retries: 0, max_wait: 0, processing_timeout: post.timeout }, context };
}
