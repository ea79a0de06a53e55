import { randomBytes } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import type {
  Call,
  Json,
  Upload,
  UploadProgress,
  VideoFile,
} from '../../../plugins/destinations/destination.js';
import { JobFailed, resumeOrStart } from '../../../plugins/destinations/resume.js';
import type { BlueskyClient } from './client.js';
import { type Job, jobStatus, startJob } from './video-service.js';
import { withoutTokens } from './xrpc.js';

/** A server keeps an unused blob for an hour at least. */
const USABLE_SECONDS = 60 * 60;

/**
 * Uploads through the video service, which reports a bad video before it is posted. The service answers a file
 * that it knows with the old job, even one that failed or whose blob has since been dropped. Padding makes the
 * file a new one to it, and `anew` asks for that.
 */
export function uploadClip(
  client: BlueskyClient,
  clip: VideoFile,
  anew: boolean,
  call: Call,
  progress?: UploadProgress,
): Promise<Upload> {
  const send = async (padded: boolean): ReturnType<typeof startJob> => {
    const parts = [await openAsBlob(clip.path), ...(padded ? [randomPadding()] : [])];
    return startJob(client, new Blob(parts, { type: 'video/mp4' }), call);
  };
  return resumeOrStart(call, progress, {
    async start(again) {
      const { jobId, known } = await send(anew || again);
      const failedBefore = known && hasFailed(await jobStatus(client, jobId, call));
      return failedBefore ? (await send(true)).jobId : jobId;
    },
    finish: async (jobId) => ({ media: await processed(client, jobId, call), expiresIn: USABLE_SECONDS }),
  });
}

function processed(client: BlueskyClient, jobId: string, call: Call): Promise<Json> {
  return call.poll<Json>('waiting for Bluesky to process the clip', async () => {
    const job = await jobStatus(client, jobId, call);
    if (hasFailed(job)) throw failureOf(job);
    return job.blob ? { done: job.blob } : { wait: undefined };
  });
}

function hasFailed({ blob, state }: Job): boolean {
  return !blob && state === 'JOB_STATE_FAILED';
}

/** Only two codes are about the file. The others, and any new one, are the service's own trouble. */
function failureOf({ failureCode, message, error }: Job): JobFailed {
  const reason = withoutTokens([failureCode, message || error].filter(Boolean).join(': '), undefined);
  const rejected = `Bluesky rejected the video (${reason || 'it gave no reason'})`;
  if (!failureCode || failureCode === 'validation_failure') return new JobFailed('refused', rejected);
  if (failureCode === 'pds_upload_unsupported_blob_size')
    return new JobFailed('refused', `${rejected}. Raise PDS_BLOB_UPLOAD_LIMIT on the account's server`);
  return new JobFailed('passing', `Bluesky could not process the video (${reason})`);
}

/** An MP4 `free` box, which players skip. */
function randomPadding(): Buffer {
  const box = randomBytes(24);
  box.writeUInt32BE(box.length);
  box.write('free', 4);
  return box;
}
