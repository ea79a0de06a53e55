import * as v from 'valibot';
import type { Limits } from '../../../plugins/destinations/destination.js';
import { answered, Fault } from '../../../plugins/destinations/fault.js';
import { blameAccount, ignoreStatus } from '../exchange.js';
import { ADVICE, id, isOutOfScope, type MastodonClient } from './client.js';

// Reads a server's limits and checks the account. The server may be Mastodon or another implementation of its API.

/** Mastodon 4's limits. It reports no maximum duration, but cuts a file that it transcodes at 36,000 frames. */
export const DEFAULT_LIMITS: Limits = {
  bytes: 99 * 2 ** 20 - 1,
  seconds: 600,
  maxFps: 120,
  maxPixels: 3840 * 2160,
  text: 500,
  altText: 1500,
};

/** The limits of Mastodon up to 3.4, which did not report them. */
const OLD_LIMITS = { bytes: 40 * 2 ** 20 - 1, maxFps: 60, maxPixels: 1920 * 1200 };

/**
 * Pleroma's size limit covers the whole request, so this much is reserved for the alt text and the form's
 * headers.
 */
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
  // Only Pleroma and Akkoma send these fields.
  pleroma: v.optional(v.object({ metadata: v.optional(v.object({ description_limit: limit })) })),
  upload_limit: limit,
  max_toot_chars: limit,
  description_limit: limit,
  // Only GoToSocial sends this field.
  account_domain: v.nullish(v.string()),
});
type Instance = v.InferOutput<typeof instance>;

const me = v.object({ id, acct: v.string(), url: v.nullish(v.string()) });
const application = v.object({ scopes: v.fallback(v.optional(v.array(v.string())), undefined) });

/** Each of these can also be granted by `read` or `write` as a whole. */
const NEEDED_SCOPES = ['write:media', 'write:statuses', 'read:statuses'];

/** Akkoma, and Mastodon before 4, have only the first version of the route. */
async function fetchInstance(client: MastodonClient): Promise<Instance> {
  const get = (path: string): Promise<Instance> =>
    client.request('asking for the limits', instance, { path });
  try {
    return (await get('v2/instance').catch(ignoreStatus(404))) ?? (await get('v1/instance'));
  } catch (error) {
    return blameAccount(error, "Check that [mastodon] url is a server with Mastodon's API");
  }
}

export async function describeServer(
  client: MastodonClient,
): Promise<{ limits: Partial<Limits>; isMastodon: boolean }> {
  const server = await fetchInstance(client);
  return { limits: limitsOf(server), isMastodon: !server.pleroma && server.account_domain === undefined };
}

function limitsOf(server: Instance): Partial<Limits> {
  const { statuses, media_attachments: media } = server.configuration;
  const size = media.video_size_limit ?? server.upload_limit;
  const textLimits = {
    text: statuses.max_characters ?? server.max_toot_chars,
    altText:
      media.description_limit ?? server.description_limit ?? server.pleroma?.metadata?.description_limit,
  };
  if (!size) return { ...textLimits, ...OLD_LIMITS };
  return {
    ...textLimits,
    // A file has to be smaller than the limit.
    bytes: size - (server.pleroma ? FORM_BYTES : 1),
    maxFps: media.video_frame_rate_limit,
    maxPixels: media.video_matrix_limit,
  };
}

export function whoAmI(client: MastodonClient): Promise<v.InferOutput<typeof me>> {
  const path = 'v1/accounts/verify_credentials';
  return client.request('asking for the account', me, { path }).catch((error: unknown) => {
    // A 422 means that the token belongs to no user: it is an application token on Mastodon, or a wrong one on snac.
    if (answered(error, 422)) blameAccount(error, ADVICE.token);
    throw error;
  });
}

/** Returns the account's name, or throws what would keep it from posting. */
export async function checkAccount(client: MastodonClient): Promise<string> {
  const { acct } = await whoAmI(client);
  const scopes = await scopesOf(client);
  const lacking = NEEDED_SCOPES.filter(
    (needed) => scopes && !scopes.some((scope) => `${needed}:`.startsWith(`${scope}:`)),
  );
  if (lacking.length > 0)
    throw new Fault('account', `the token lacks ${lacking.join(', ')}. ${ADVICE.scopes}`);
  if (!scopes && !(await fetchInstance(client)).pleroma) await checkWriting(client);
  return `@${acct} on ${new URL(client.account.url).host}`;
}

/** Throws if the account itself is barred. A write-only token cannot check this, so it passes. */
export async function checkNotBarred(client: MastodonClient): Promise<void> {
  await whoAmI(client).catch((error: unknown) => {
    if (!isOutOfScope(error)) throw error;
  });
}

/**
 * The token's scopes, which only Mastodon 4.3 and later report. GoToSocial has no such route. It reads
 * `verify_credentials` as an application's id, and responds with 400, 403 or 404.
 */
async function scopesOf(client: MastodonClient): Promise<string[] | undefined> {
  const pending = client.request('asking for the scopes', application, {
    path: 'v1/apps/verify_credentials',
  });
  return (await pending.catch(ignoreStatus(400, 403, 404)))?.scopes;
}

/**
 * Tests for the scope `write:media` by requesting an upload that cannot exist. Mastodon and GoToSocial check the
 * scope before they look for the upload. Pleroma does not.
 */
async function checkWriting(client: MastodonClient): Promise<void> {
  await client
    .request("checking the token's scopes", v.unknown(), { path: 'v1/media/0' })
    .catch((error: unknown) => {
      if (isOutOfScope(error)) throw error;
    });
}
