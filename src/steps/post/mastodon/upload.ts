import { randomUUID } from 'node:crypto';
import { openAsBlob } from 'node:fs';
import * as v from 'valibot';
import type { Upload, UploadProgress, VideoFile } from '../../../plugins/destinations/destination.js';
import { amend, answered, Fault } from '../../../plugins/destinations/fault.js';
import { ProcessingFailed, resumeOrStart } from '../../../plugins/destinations/resume.js';
import { messageOf } from '../../../system/errors.js';
import { id, type MastodonClient } from './client.js';

/** The server deletes an unused upload after a day. Before 4.3 it would then post the text without it. */
const USABLE_SECONDS = 12 * 60 * 60;
/** An older upload still counts as usable for this long, because the server has just confirmed that it exists. */
const JUST_SEEN_SECONDS = 5 * 60;

const attachment = v.object({ id, type: v.nullish(v.string()), url: v.nullish(v.string()) });
type Attachment = v.InferOutput<typeof attachment>;

export function uploadClip(
  client: MastodonClient,
  clip: VideoFile,
  takesThumbnail: boolean,
  progress?: UploadProgress,
): Promise<Upload> {
  let uploaded: Attachment | undefined;
  return resumeOrStart(client.call, progress, {
    async start() {
      const body = new FormData();
      // snac stores a file by its name, so a repeated name would overwrite the video of an earlier post.
      body.set('file', await openAsBlob(clip.path, { type: 'video/mp4' }), `${randomUUID()}.mp4`);
      if (clip.altText) body.set('description', clip.altText);
      const request = { path: 'v2/media', body };
      uploaded = await client
        .request('uploading the clip', attachment, request, clip.bytes)
        .catch(rethrowAsRejection);
      return uploaded.id;
    },
    async finish(mediaId, age) {
      // GoToSocial and Pleroma process a file before they answer.
      const { type } = uploaded?.url
        ? uploaded
        : await waitUntilProcessed(client, mediaId).catch(rethrowAsRejection);
      // Mastodon makes a `gifv` of a silent clip, and refuses a thumbnail for that.
      if (takesThumbnail && type === 'video') await setThumbnail(client, mediaId, clip);
      return { media: mediaId, expiresIn: Math.max(USABLE_SECONDS - age, JUST_SEEN_SECONDS) };
    },
  });
}

/** The thumbnail is sent in a separate request, so that its failure cannot fail the post. */
async function setThumbnail(
  client: MastodonClient,
  mediaId: string,
  { poster, altText }: VideoFile,
): Promise<void> {
  if (!poster) return;
  try {
    const body = new FormData();
    body.set('thumbnail', await openAsBlob(poster, { type: 'image/png' }), 'poster.png');
    // Some servers with this API would otherwise erase the alt text.
    body.set('description', altText);
    await client.request('adding the thumbnail', v.unknown(), {
      method: 'PUT',
      path: `v1/media/${mediaId}`,
      body,
    });
  } catch (error) {
    client.call.signal.throwIfAborted();
    client.call.log.info(`Posting to mastodon without a thumbnail: ${messageOf(error)}.`);
  }
}

/** Asks whether an upload has expired. The refusal of the post says so too, but only in a translated message. */
export function isGone(client: MastodonClient, mediaId: string): Promise<boolean> {
  return describeUpload(client, mediaId).then(
    () => false,
    (error: unknown) => {
      // Pleroma gives a 403 because this request needs another scope there. It never expires an upload.
      if (answered(error, 403, 404)) return error.status === 404;
      // The check failed, so the post's outcome counts as unknown, and the post is looked up before any retry.
      throw error instanceof Fault ? amend(error, { kind: 'unknown' }) : error;
    },
  );
}

function rethrowAsRejection(error: unknown): never {
  if (!answered(error, 422) || error.kind !== 'refused') throw error;
  const failure = new ProcessingFailed('refused', `${error.message}, and so rejected the video`);
  throw Object.assign(failure, { during: error.during });
}

function waitUntilProcessed(client: MastodonClient, mediaId: string): Promise<Attachment> {
  return client.call.poll<Attachment>('waiting for Mastodon to process the clip', async () => {
    const media = await describeUpload(client, mediaId);
    return media.url ? { done: media } : { wait: undefined };
  });
}

export function describeUpload(client: MastodonClient, mediaId: string): Promise<Attachment> {
  return client.request("checking the upload's status", attachment, { path: `v1/media/${mediaId}` });
}
