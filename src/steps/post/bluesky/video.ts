import { randomBytes } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import * as v from 'valibot';
import type { Call, Upload, VideoFile } from '../../../plugins/destinations/destination.js';
import { describeAnswer, Fault } from '../../../plugins/destinations/fault.js';
import { type Answer, exchange, shaped } from '../exchange.js';
import type { BlueskyClient } from './client.js';
import { faultOf, withoutTokens } from './xrpc.js';

const SETTING = '[bluesky] video_url';
/** The service uses the token after processing, to put the result on the account's server. */
const TOKEN_SECONDS = 30 * 60;
/** A server keeps an unused blob for an hour at least. */
const USABLE_SECONDS = 60 * 60;

const blob = v.object({
  $type: v.literal('blob'),
  ref: v.object({ $link: v.string() }),
  mimeType: v.string(),
  size: v.number(),
});
const words = { error: v.optional(v.string()), message: v.optional(v.string()) };
const bareJob = v.object({
  jobId: v.pipe(v.string(), v.nonEmpty()),
  state: v.optional(v.string()),
  blob: v.nullish(blob),
  ...words,
});
/** The lexicon wraps a job in `jobStatus`. The service does so only at times. */
const job = v.pipe(
  v.unknown(),
  v.transform((body) => Object(body).jobStatus ?? body),
  bareJob,
);
const allowance = v.object({ canUpload: v.boolean(), ...words });
type StoredBlob = v.InferOutput<typeof blob>;
type Job = v.InferOutput<typeof job>;

/**
 * Uploads through the video service, which reports a bad video before it is posted. The service answers a file
 * that it knows with the old blob, even one that has since been dropped: `anew` makes the file a new one to it.
 */
export async function uploadClip(
  client: BlueskyClient,
  clip: VideoFile,
  anew: boolean,
  call: Call,
): Promise<Upload> {
  const { did, pds } = await client.connect(call);
  const token = await serviceToken(client, pds, 'com.atproto.repo.uploadBlob', call);
  const body = new Blob([await openAsBlob(clip.path), ...(anew ? [randomPadding()] : [])], {
    type: 'video/mp4',
  });
  const query = { did, name: `${randomBytes(8).toString('hex')}.mp4` };
  const started = await call.request(
    'uploading the clip',
    async (signal) =>
      jobIn(await ask(client, 'uploadVideo', query, token, { method: 'POST', body, signal }), token, call),
    clip.bytes,
  );
  const media = started.blob ?? (await processed(client, started.jobId, token, call));
  return { media, expiresIn: USABLE_SECONDS };
}

/** Throws what stands in the way of an upload, such as an unverified e-mail address. */
export async function checkAllowance(client: BlueskyClient, call: Call): Promise<void> {
  const token = await serviceToken(client, client.account.video_url, 'app.bsky.video.getUploadLimits', call);
  await call.request('asking the video service', async (signal) => {
    const answer = await ask(client, 'getUploadLimits', {}, token, { signal });
    if (answer.ok && shaped(allowance, answer.body, SETTING).canUpload) return;
    const fault = faultOf(answer, { token, setting: SETTING, now: call.now() });
    throw new Fault(
      fault.kind,
      fault.message.replace(describeAnswer(200, ''), 'it takes no video from the account'),
    );
  });
}

function processed(client: BlueskyClient, jobId: string, token: string, call: Call): Promise<StoredBlob> {
  return call.poll<StoredBlob>('waiting for Bluesky to process the clip', async () => {
    const { blob, state, error, message } = await call.request('asking after the clip', async (signal) =>
      jobIn(await ask(client, 'getJobStatus', { jobId }, undefined, { signal }), token, call),
    );
    if (blob) return { done: blob };
    if (state !== 'JOB_STATE_FAILED') return { wait: undefined };
    const reason = withoutTokens(message || error, token) || 'it gave no reason';
    throw new Fault('refused', `Bluesky rejected the video (${reason})`);
  });
}

/** A file that is there already gets a 409 that names its job. */
function jobIn(answer: Answer, token: string, call: Call): Job {
  if (answer.ok || (answer.status === 409 && v.is(job, answer.body)))
    return shaped(job, answer.body, SETTING);
  throw faultOf(answer, { token, setting: SETTING, now: call.now() });
}

async function serviceToken(
  client: BlueskyClient,
  audience: string,
  lxm: string,
  call: Call,
): Promise<string> {
  const aud = `did:web:${new URL(audience).hostname}`;
  const exp = Math.floor(call.now().getTime() / 1000) + TOKEN_SECONDS;
  const { token } = await client.request(call, 'asking for access to the video service', (api) =>
    api.com.atproto.server.getServiceAuth({ aud, lxm, exp }),
  );
  return token;
}

/** Not through the library: the service takes parameters and gives answers that its lexicons do not allow. */
function ask(
  { account }: BlueskyClient,
  method: string,
  query: Record<string, string>,
  token: string | undefined,
  init: RequestInit,
): Promise<Answer> {
  const url = new URL(`${account.video_url}/xrpc/app.bsky.video.${method}`);
  url.search = new URLSearchParams(query).toString();
  return exchange(url, { ...init, headers: token ? { authorization: `Bearer ${token}` } : {} }, SETTING);
}

/** An MP4 `free` box, which players skip. */
function randomPadding(): Buffer {
  const box = randomBytes(24);
  box.writeUInt32BE(box.length);
  box.write('free', 4);
  return box;
}
