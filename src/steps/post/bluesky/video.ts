import { randomBytes } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import * as v from 'valibot';
import type { Json, Upload, UploadProgress, VideoFile } from '../../../plugins/destinations/destination.js';
import { amend } from '../../../plugins/destinations/fault.js';
import { ProcessingFailed, resumeOrStart } from '../../../plugins/destinations/resume.js';
import { type ApiResponse, exchange, parseResponse } from '../exchange.js';
import type { BlueskyClient } from './client.js';
import { faultOf, withoutTokens } from './xrpc.js';

/** A server keeps an unused blob for an hour at least. */
const USABLE_SECONDS = 60 * 60;

const SETTING = '[bluesky] video_url';
const BLOB_LIMIT_ADVICE = "Raise PDS_BLOB_UPLOAD_LIMIT on the account's server";
/** The service uses the token after processing, to put the result on the account's server. */
const TOKEN_SECONDS = 30 * 60;

const blob = v.object({
  $type: v.literal('blob'),
  ref: v.object({ $link: v.string() }),
  mimeType: v.string(),
  size: v.number(),
});
const errorFields = { error: v.optional(v.string()), message: v.optional(v.string()) };
const bareJob = v.object({
  jobId: v.pipe(v.string(), v.nonEmpty()),
  state: v.optional(v.string()),
  blob: v.nullish(blob),
  failureCode: v.nullish(v.string()),
  ...errorFields,
});
/** The lexicon wraps a job in `jobStatus`. The service does so in only some responses. */
const job = v.pipe(
  v.unknown(),
  v.transform((body) => Object(body).jobStatus ?? body),
  bareJob,
);
const allowance = v.object({
  canUpload: v.boolean(),
  remainingDailyVideos: v.nullish(v.number()),
  ...errorFields,
});
type VideoJob = v.InferOutput<typeof job>;
/** `known` means that the service has seen the file before, and has returned its earlier job. */
type StartedJob = { jobId: string; known: boolean };

/**
 * Uploads through the video service, which reports a bad video before it is posted. For a file that it has seen
 * before, the service returns the old job, even if that job failed or its blob has been deleted. `forceNewJob`
 * prevents that by appending random padding to the file.
 */
export function uploadClip(
  client: BlueskyClient,
  clip: VideoFile,
  forceNewJob: boolean,
  progress?: UploadProgress,
): Promise<Upload> {
  return resumeOrStart(client.call, progress, {
    async start(again) {
      const { jobId, known } = await startJob(client, clip, forceNewJob || again);
      const failedBefore = known && hasFailed(await jobStatus(client, jobId));
      return failedBefore ? (await startJob(client, clip, true)).jobId : jobId;
    },
    finish: async (jobId) => ({ media: await waitUntilProcessed(client, jobId), expiresIn: USABLE_SECONDS }),
  });
}

function waitUntilProcessed(client: BlueskyClient, jobId: string): Promise<Json> {
  return client.call.poll<Json>('waiting for Bluesky to process the clip', async () => {
    const job = await jobStatus(client, jobId);
    if (hasFailed(job)) throw failureOf(job);
    return job.blob ? { done: job.blob } : { wait: undefined };
  });
}

function hasFailed({ blob, state }: VideoJob): boolean {
  return !blob && state === 'JOB_STATE_FAILED';
}

/** Only two codes are about the file. The others, and any new one, are the service's own failures. */
function failureOf({ failureCode, message, error }: VideoJob): ProcessingFailed {
  const reason = withoutTokens([failureCode, message || error].filter(Boolean).join(': '));
  const rejected = `Bluesky rejected the video (${reason || 'it gave no reason'})`;
  if (!failureCode || failureCode === 'validation_failure') return new ProcessingFailed('refused', rejected);
  if (failureCode === 'pds_upload_unsupported_blob_size')
    return new ProcessingFailed('refused', `${rejected}. ${BLOB_LIMIT_ADVICE}`);
  return new ProcessingFailed('transient', `Bluesky could not process the video (${reason})`);
}

/** An MP4 `free` box, which players skip. */
function randomPadding(): Buffer {
  const box = randomBytes(24);
  box.writeUInt32BE(box.length);
  box.write('free', 4);
  return box;
}

async function startJob(client: BlueskyClient, clip: VideoFile, padded: boolean): Promise<StartedJob> {
  const parts = [await openAsBlob(clip.path), ...(padded ? [randomPadding()] : [])];
  const body = new Blob(parts, { type: 'video/mp4' });
  const { did, pds } = await client.connect();
  const token = await serviceToken(client, pds, 'com.atproto.repo.uploadBlob');
  const query = new URLSearchParams({ did, name: `${randomBytes(8).toString('hex')}.mp4` });
  const send = async (signal: AbortSignal): Promise<StartedJob> => {
    const response = await callVideoService(client, `uploadVideo?${query}`, token, {
      method: 'POST',
      body,
      signal,
    });
    return { jobId: parseResponse(job, response.body, SETTING).jobId, known: response.status === 409 };
  };
  return client.call.request('uploading the clip', send, body.size);
}

function jobStatus(client: BlueskyClient, jobId: string): Promise<VideoJob> {
  return client.call.request("checking the upload's status", async (signal) => {
    const response = await callVideoService(client, `getJobStatus?${new URLSearchParams({ jobId })}`, '', {
      signal,
    });
    return parseResponse(job, response.body, SETTING);
  });
}

/**
 * How many more videos the account may upload today, if the service says. Throws if the account cannot upload,
 * for example because its e-mail address is not verified.
 */
export async function checkAllowance(client: BlueskyClient): Promise<number | undefined> {
  const token = await serviceToken(client, client.account.video_url, 'app.bsky.video.getUploadLimits');
  return client.call.request('asking the video service', async (signal) => {
    const response = await callVideoService(client, 'getUploadLimits', token, { signal });
    const left = parseResponse(allowance, response.body, SETTING);
    if (left.canUpload) return left.remainingDailyVideos ?? undefined;
    const fault = faultOf(response, token, SETTING, client.call.now());
    throw amend(fault, { message: `it takes no video from the account: ${fault.message}` });
  });
}

async function serviceToken(client: BlueskyClient, audience: string, lxm: string): Promise<string> {
  const aud = `did:web:${new URL(audience).hostname}`;
  const exp = Math.floor(client.call.now().getTime() / 1000) + TOKEN_SECONDS;
  const { token } = await client.request('asking for access to the video service', (api) =>
    api.com.atproto.server.getServiceAuth({ aud, lxm, exp }),
  );
  return token;
}

/** This bypasses @atproto/api, which would reject the service's parameters and responses for breaking the lexicon. */
async function callVideoService(
  client: BlueskyClient,
  route: string,
  token: string,
  init: RequestInit,
): Promise<ApiResponse> {
  const url = `${client.account.video_url}/xrpc/app.bsky.video.${route}`;
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const response = await exchange(url, { ...init, headers }, SETTING);
  // For a file that it already has, the service responds with a 409 that names the job.
  if (response.ok || (response.status === 409 && v.is(job, response.body))) return response;
  throw faultOf(response, token, SETTING, client.call.now());
}
