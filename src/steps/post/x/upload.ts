import { open } from 'node:fs/promises';
import * as v from 'valibot';
import type { Upload, UploadProgress, VideoFile } from '../../../plugins/destinations/destination.js';
import { amend, Fault } from '../../../plugins/destinations/fault.js';
import { ProcessingFailed, resumeOrStart } from '../../../plugins/destinations/resume.js';
import { needsSensitiveFlag } from '../exchange.js';
import { id, type XClient, type XRequest } from './client.js';

/** X accepts up to 5 MB per request. Only one chunk is held in memory at a time. */
const CHUNK_BYTES = 4 * 1024 * 1024;
/** How long X keeps an upload, if its response does not say. */
const DEFAULT_EXPIRY_SECONDS = 24 * 60 * 60;

const mediaResponse = v.object({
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
type Media = v.InferOutput<typeof mediaResponse>['data'];

/** The library's own `uploadMedia` polls without bound, retries nothing and can report success too early. */
export function uploadClip(client: XClient, clip: VideoFile, progress?: UploadProgress): Promise<Upload> {
  let finalized: Media | undefined;
  return resumeOrStart(client.call, progress, {
    async start() {
      const file = { media_type: 'video/mp4', media_category: 'tweet_video', total_bytes: clip.bytes };
      const { data } = await client.request('starting the upload', mediaResponse, (api) =>
        api.post('media/upload/initialize', file),
      );
      await appendChunks(client, data.id, clip);
      finalized = await finalize(client, data.id);
      return data.id;
    },
    async finish(mediaId, age) {
      const ready = await waitUntilProcessed(client, mediaId, finalized);
      await setMetadata(client, mediaId, clip);
      return {
        media: mediaId,
        expiresIn: ready.expires_after_secs ?? Math.max(1, DEFAULT_EXPIRY_SECONDS - age),
      };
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
    const { data } = await client.request('finalizing the upload', mediaResponse, (api) => {
      tries += 1;
      return api.post(`media/upload/${mediaId}/finalize`);
    });
    return data;
  } catch (error) {
    // If an earlier try arrived and only its answer was lost, X may refuse the second.
    if (tries === 1 || !(error instanceof Fault) || error.retryable) throw error;
    return fetchStatus(client, mediaId);
  }
}

function waitUntilProcessed(client: XClient, mediaId: string, known: Media | undefined): Promise<Media> {
  return client.call.poll<Media>('waiting for X to process the clip', async () => {
    const media = known ?? (await fetchStatus(client, mediaId));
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

async function fetchStatus(client: XClient, mediaId: string): Promise<Media> {
  const { data } = await client.request("checking the upload's status", mediaResponse, (api) =>
    api.get('media/upload', { command: 'STATUS', media_id: mediaId }),
  );
  return data;
}

/**
 * Sets the alt text and the sensitive flag. A clip may be posted without alt text, but never without a needed
 * flag.
 */
async function setMetadata(client: XClient, mediaId: string, clip: VideoFile): Promise<void> {
  const sensitive = needsSensitiveFlag(clip);
  if (!clip.altText && !sensitive) return;
  const metadata = {
    ...(clip.altText && { alt_text: { text: clip.altText } }),
    ...(sensitive && { sensitive_media_warning: { other: true } }),
  };
  const what = sensitive ? 'marking the clip as sensitive' : 'adding the alt text';
  try {
    await client.request(what, v.unknown(), (api) => api.post('media/metadata', { id: mediaId, metadata }));
  } catch (error) {
    if (!(error instanceof Fault) || error.blocked) throw error;
    if (sensitive) throw error.retryable ? error : amend(error, { kind: 'refused' });
    if (error.retryable && error.kind !== 'unknown') throw error;
    client.call.log.info(`Posting to x without alt text: ${error.message}.`);
  }
}
