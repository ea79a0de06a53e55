import * as v from 'valibot';
import type { Call } from '../../../plugins/destinations/destination.js';
import { answered } from '../../../plugins/destinations/fault.js';
import type { BlueskyClient } from './client.js';

/** What a post may embed, by the lexicon. */
const LARGEST_VIDEO = 300_000_000;
/** The least that the installer of a self-hosted server has ever set. */
const SELF_HOSTED = 50 * 2 ** 20;

const described = v.object({ blobUploadLimit: v.pipe(v.number(), v.minValue(1)) });

/**
 * The largest file that the account's server stores. A server from before mid-2026 does not tell, and has the
 * earlier lexicon with its 100 MB. `undefined` stands for that.
 */
export async function largestBlob(client: BlueskyClient, call: Call): Promise<number | undefined> {
  const { pds } = await client.connect(call);
  const server = await client
    .request(call, 'asking for the limits', (api) => api.com.atproto.server.describeServer())
    .catch((error: unknown) => {
      if (!answered(error, 400, 404, 501)) throw error;
    });
  if (v.is(described, server)) return Math.min(server.blobUploadLimit, LARGEST_VIDEO);
  return /(^|\.)bsky\.(network|social)$/.test(new URL(pds).hostname) ? undefined : SELF_HOSTED;
}

/** A server that was set up by hand takes 5 MiB, which spoils a busy clip. */
export function sizeNote(bytes: number | undefined): string {
  if (bytes === undefined || bytes >= SELF_HOSTED) return '';
  return `, whose server takes only ${(bytes / 1e6).toFixed(1)} MB. Raise its PDS_BLOB_UPLOAD_LIMIT for better clips`;
}
