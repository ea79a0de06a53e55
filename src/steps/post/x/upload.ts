import { open } from 'node:fs/promises';
import * as v from 'valibot';
import type { Upload, UploadProgress, VideoFile } from '../../../plugins/destinations/destination.js';
import { amend, Fault } from '../../../plugins/destinations/fault.js';
import { ProcessingFailed, resumeOrStart } from '../../../plugins/destinations/resume.js';
import { needsCover } from '../exchange.js';
import { id, type XClient, type XRequest } from './client.js';

/** X takes up to 5 MB a request. One chunk is all that is in memory. */
const CHUNK_BYTES = 4 * 1024 * 1024;
/** How long X keeps an upload, where its answer does not say. */
const KEPT_SECONDS = 24 * 60 * 60;

const mediaAnswer = v.object({
  data: v.object({
    id,
    expires_after_secs: v.optional(v.number()),
    processing_info: v.optional(
      v.object({
        state: v.optional(v.string()),
        check_after_secs: v.optional(v.number()),
        error: v.optional(v.object({ name: v.optional(v.string()), message: v.optional(v.string()) })),
      }),
    ),
  }),
});
type Media = v.InferOutput<typeof mediaAnswer>['data'];

/** The library's own `uploadMedia` polls without bound, retries nothing and can report success too early. */
export function uploadClip(client: XClient, clip: VideoFile, progress?: UploadProgress): Promise<Upload> {
  let finalized: Media | undefined;
  return resumeOrStart(client.call, progress, {
    async start() {
      const file = { media_type: 'video/mp4', media_category: 'tweet_video', total_bytes: clip.bytes };
      const { data } = await client.request('starting the upload', mediaAnswer, (api) =>
        api.post('media/upload/initialize', file),
      );
      await appendChunks(client, data.id, clip);
      finalized = await finalize(client, data.id);
      return data.id;
    },
    async finish(mediaId, age) {
      const ready = await processed(client, mediaId, finalized);
      await label(client, mediaId, clip);
      return { media: mediaId, expiresIn: ready.expires_after_secs ?? Math.max(1, KEPT_SECONDS - age) };
    },
  });
}

async function appendChunks(client: XClient, mediaId: string, clip: VideoFile): Promise<void> {
  const file = await open(clip.path);
  try {
    const buffer = Buffer.alloc(Math.min(CHUNK_BYTES, clip.bytes));
    for (let index = 0; index * CHUNK_BYTES < clip.bytes; index++) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, index * CHUNK_BYTES);
      const chunk = { segment_index: index, media: buffer.subarray(0, bytesRead) };
      const append: XRequest = (api) =>
        api.post(`media/upload/${mediaId}/append`, chunk, { forceBodyMode: 'form-data' });
      await client.request('uploading the clip', v.unknown(), append, bytesRead);
    }
  } finally {
    await file.close();
  }
}

async function finalize(client: XClient, mediaId: string): Promise<Media> {
  let tries = 0;
  try {
    const { data } = await client.request('ending the upload', mediaAnswer, (api) => {
      tries += 1;
      return api.post(`media/upload/${mediaId}/finalize`);
    });
    return data;
  } catch (error) {
    // If an earlier try arrived and only its answer was lost, X may refuse the second.
    if (tries === 1 || !(error instanceof Fault) || error.retryable) throw error;
    return status(client, mediaId);
  }
}

function processed(client: XClient, mediaId: string, known: Media | undefined): Promise<Media> {
  return client.call.poll<Media>('waiting for X to process the clip', async () => {
    const media = known ?? (await status(client, mediaId));
    known = undefined;
    const info = media.processing_info;
    if (!info || info.state === 'succeeded') return { done: media };
    if (info.state !== 'failed') return { wait: info.check_after_secs };
    const reason = info.error?.message ?? info.error?.name ?? 'it gave no reason';
    if (info.error?.name === 'InternalError')
      throw new ProcessingFailed('transient', `X could not process the video (${reason})`);
    throw new ProcessingFailed('refused', `X rejected the video (${reason})`);
  });
}

async function status(client: XClient, mediaId: string): Promise<Media> {
  const { data } = await client.request("checking the upload's status", mediaAnswer, (api) =>
    api.get('media/upload', { command: 'STATUS', media_id: mediaId }),
  );
  return data;
}

/** An ordinary clip is better posted without alt text than not at all. One that has to be covered needs its flag. */
async function label(client: XClient, mediaId: string, clip: VideoFile): Promise<void> {
  const covered = needsCover(clip);
  if (!clip.altText && !covered) return;
  const metadata = {
    ...(clip.altText && { alt_text: { text: clip.altText } }),
    ...(covered && { sensitive_media_warning: { other: true } }),
  };
  const what = covered ? 'marking the clip as sensitive' : 'adding the alt text';
  try {
    await client.request(what, v.unknown(), (api) => api.post('media/metadata', { id: mediaId, metadata }));
  } catch (error) {
    if (!(error instanceof Fault) || error.blocked) throw error;
    if (covered) throw error.retryable ? error : amend(error, { kind: 'refused' });
    if (error.retryable && error.kind !== 'unknown') throw error;
    client.call.log.info(`Posting to x without alt text: ${error.message}.`);
  }
}
