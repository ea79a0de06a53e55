import * as v from 'valibot';
import type { Call, Limits } from '../../../plugins/destinations/destination.js';
import { amend, answered, Fault } from '../../../plugins/destinations/fault.js';
import type { MastodonClient } from './client.js';

/** Mastodon 4's. No length is reported, but a file that it transcodes is cut at 36,000 frames. */
export const USUAL_LIMITS: Limits = {
  bytes: 99 * 2 ** 20 - 1,
  seconds: 600,
  maxFps: 120,
  maxPixels: 3840 * 2160,
  text: 500,
  altText: 1500,
};

/** Mastodon's until 3.4, which reported none. */
const OLD_LIMITS = { bytes: 40 * 2 ** 20 - 1, maxFps: 60, maxPixels: 1920 * 1200 };

/** Pleroma's limit is on the whole request, with the alt text. */
const FORM_BYTES = 32 * 1024;

const limit = v.fallback(v.optional(v.number()), undefined);
const media = v.object({
  video_size_limit: limit,
  video_frame_rate_limit: limit,
  video_matrix_limit: limit,
  description_limit: limit,
});
const instance = v.object({
  version: v.string(),
  configuration: v.optional(
    v.object({
      statuses: v.optional(v.object({ max_characters: limit }), {}),
      media_attachments: v.optional(media, {}),
    }),
    {},
  ),
  // Pleroma's and Akkoma's own.
  pleroma: v.optional(v.object({ metadata: v.optional(v.object({ description_limit: limit })) })),
  upload_limit: limit,
  max_toot_chars: limit,
  description_limit: limit,
  // GoToSocial's own.
  account_domain: v.nullish(v.string()),
});
type Instance = v.InferOutput<typeof instance>;

/** What a server says of itself. It may be Mastodon, or another program that speaks its API. */
export async function describeServer(
  client: MastodonClient,
  call: Call,
): Promise<{ limits: Partial<Limits>; family: 'mastodon' | 'gotosocial' | 'pleroma' }> {
  const server = await fetchInstance(client, call);
  const family = server.pleroma ? 'pleroma' : server.account_domain === undefined ? 'mastodon' : 'gotosocial';
  return { limits: limitsOf(server), family };
}

/** Akkoma, and Mastodon before 4, have only the first version of the route. */
async function fetchInstance(client: MastodonClient, call: Call): Promise<Instance> {
  const ask = (path: string): Promise<Instance> =>
    client.request(call, 'asking for the limits', instance, { path });
  try {
    return await ask('v2/instance').catch((error: unknown) => {
      if (answered(error, 404)) return ask('v1/instance');
      throw error;
    });
  } catch (error) {
    if (!(error instanceof Fault && error.kind === 'refused')) throw error;
    const message = `${error.message}. Check that [mastodon] url is a server with Mastodon's API`;
    throw amend(error, { kind: 'account', message });
  }
}

function limitsOf(server: Instance): Partial<Limits> {
  const { statuses, media_attachments: media } = server.configuration;
  const size = media.video_size_limit ?? server.upload_limit;
  const words = {
    text: statuses.max_characters ?? server.max_toot_chars,
    altText:
      media.description_limit ?? server.description_limit ?? server.pleroma?.metadata?.description_limit,
  };
  if (!size) return { ...words, ...OLD_LIMITS };
  return {
    ...words,
    // A file has to be smaller than the limit.
    bytes: size - (server.pleroma ? FORM_BYTES : 1),
    maxFps: media.video_frame_rate_limit,
    maxPixels: media.video_matrix_limit,
  };
}
