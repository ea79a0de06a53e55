import { openAsBlob } from 'node:fs';
import * as v from 'valibot';
import type { Call, Upload, VideoFile } from '../../../plugins/destinations/destination.js';
import { amend, answered, Fault } from '../../../plugins/destinations/fault.js';
import { id, type MastodonClient } from './client.js';

/** The server deletes an unused upload after a day. Before 4.3 it would then post the text without it. */
const USABLE_SECONDS = 12 * 60 * 60;

const attachment = v.object({ id, url: v.nullish(v.string()) });

export async function uploadClip(client: MastodonClient, clip: VideoFile, call: Call): Promise<Upload> {
  const form = new FormData();
  form.set('file', await openAsBlob(clip.path, { type: 'video/mp4' }), 'clip.mp4');
  if (clip.altText) form.set('description', clip.altText);
  try {
    const uploaded = await call.request(
      'uploading the clip',
      (signal) => client.postForm({ ...call, signal }, '/api/v2/media', form, attachment),
      clip.bytes,
    );
    if (!uploaded.url) await processed(client, uploaded.id, call);
    return { media: uploaded.id, expiresIn: USABLE_SECONDS };
  } catch (error) {
    if (!answered(error, 422) || error.kind !== 'refused') throw error;
    throw amend(error, { message: `${error.message}, and so rejected the video` });
  }
}

/** A post's 422 says that its upload is gone in words that depend on the language. Asking does not. */
export async function isGone(client: MastodonClient, mediaId: string, call: Call): Promise<boolean> {
  return describe(client, mediaId, call).then(
    () => false,
    (error: unknown) => {
      if (answered(error, 404)) return true;
      // The post was surely refused, whatever became of this request.
      throw error instanceof Fault && error.canPass ? amend(error, { kind: 'passing' }) : error;
    },
  );
}

function processed(client: MastodonClient, mediaId: string, call: Call): Promise<unknown> {
  return call.poll<string>('waiting for Mastodon to process the clip', async () => {
    const { url } = await describe(client, mediaId, call);
    return url ? { done: url } : { wait: undefined };
  });
}

function describe(
  client: MastodonClient,
  mediaId: string,
  call: Call,
): Promise<v.InferOutput<typeof attachment>> {
  return client.request(call, 'asking after the clip', attachment, (api) =>
    api.v1.media.$select(mediaId).fetch(),
  );
}
