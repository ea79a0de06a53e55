import * as v from 'valibot';
import type { Call, Limits } from '../../../plugins/destinations/destination.js';
import { answered } from '../../../plugins/destinations/fault.js';
import type { BlueskyClient } from './client.js';

/** The size is what a post may embed, by the lexicon. The length is what Bluesky's own app allows. */
export const LIMITS: Limits = { bytes: 300_000_000, seconds: 600, text: 300, altText: 1000 };
/** What the lexicon allowed until August 2026. */
const OLD_LEXICON = 100_000_000;
/** The least that the installer of a self-hosted server has ever set. */
const SELF_HOSTED = 50 * 2 ** 20;

const described = v.object({ blobUploadLimit: v.pipe(v.number(), v.minValue(1)) });

/** The largest file that the account's server stores. One that does not tell also has the old lexicon. */
export async function largestBlob(client: BlueskyClient, call: Call): Promise<number> {
  const { pds } = await client.connect(call);
  const server = await client
    .request(call, 'asking for the limits', (api) => api.com.atproto.server.describeServer())
    .catch((error: unknown) => {
      if (!answered(error, 400, 404, 501)) throw error;
    });
  if (v.is(described, server)) return Math.min(server.blobUploadLimit, LIMITS.bytes);
  return /(^|\.)bsky\.(network|social)$/.test(new URL(pds).hostname) ? OLD_LEXICON : SELF_HOSTED;
}

/** A server that was set up by hand takes 5 MiB, which spoils a busy clip. */
export function sizeNote(bytes: number): string {
  if (bytes >= SELF_HOSTED) return '';
  return `, whose server takes only ${(bytes / 1e6).toFixed(1)} MB. Raise its PDS_BLOB_UPLOAD_LIMIT for better clips`;
}
