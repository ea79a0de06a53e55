import * as v from 'valibot';
import type {
  Audience,
  Call,
  Destination,
  Limits,
  Message,
  Sent,
  Visibility,
} from '../../../plugins/destinations/destination.js';
import { amend, answered, Fault } from '../../../plugins/destinations/fault.js';
import { countGraphemes } from '../fit.js';
import { type Account, ADVICE, id, MastodonClient } from './client.js';
import { defuse, measure } from './text.js';
import { findStatus, parentOf, readMentions } from './timeline.js';
import { isGone, uploadClip } from './upload.js';

const limit = v.fallback(v.optional(v.number()), undefined);
const instance = v.object({
  configuration: v.object({
    statuses: v.optional(v.object({ maxCharacters: limit }), {}),
    mediaAttachments: v.optional(
      v.object({
        videoSizeLimit: limit,
        videoFrameRateLimit: limit,
        videoMatrixLimit: limit,
        descriptionLimit: limit,
      }),
      {},
    ),
  }),
});
const created = v.object({ id, url: v.nullish(v.string(), null) });
const me = v.object({ id, acct: v.string() });
const application = v.object({ scopes: v.optional(v.array(v.string())) });

/** Each of these can also be granted by `read` or `write` as a whole. */
const NEEDED_SCOPES = ['write:media', 'write:statuses', 'read:statuses'];

/**
 * Every try carries the same idempotency key, but the key alone is not trusted: the server forgets it within
 * the hour, and learns it only after it has posted. So a lost answer is always looked for first.
 */
export function mastodonDestination(account: Account): Destination {
  const client = new MastodonClient(account);
  const whoAmI = (call: Call): Promise<v.InferOutput<typeof me>> =>
    client.request(call, 'asking for the account', me, (api) => api.v1.accounts.verifyCredentials());
  let self: string | undefined;
  const selfId = async (call: Call): Promise<string> => (self ??= (await whoAmI(call)).id);

  return {
    name: 'mastodon',
    // No length is reported. The server stops at 36,000 frames.
    limits: {
      bytes: 99 * 2 ** 20 - 1,
      seconds: 600,
      maxFps: 120,
      maxPixels: 3840 * 2160,
      text: 500,
      altText: 1500,
    },
    fetchLimits: (call) => fetchLimits(client, call),
    measure,
    overhead: (audience) => countGraphemes(audience.warning ?? '') + measure(salutation(audience)),
    defuse,
    showsWarning: true,
    upload: (clip, call) => uploadClip(client, clip, call),
    send: (message, call) => send(client, message, call),

    async find(message, call) {
      try {
        const found = await findStatus(client, await selfId(call), message, call);
        return found && { ref: found.id, url: found.url };
      } catch (error) {
        // A token may be allowed to post and not to read. That must not hold up the posts behind this one.
        throw answered(error, 403) ? amend(error, { kind: 'refused' }) : error;
      }
    },

    parseLink(url) {
      const statusId = /^https?:\/\/[^/]+\/(?:@[^/]+|.*\/statuses)\/(\w+)\/?(?:[?#].*)?$/.exec(url)?.[1];
      return statusId === undefined ? undefined : { ref: statusId, url };
    },

    async checkAccount(call) {
      const { acct } = await whoAmI(call);
      await checkScopes(client, call);
      return `@${acct} on ${new URL(account.url).host}`;
    },
    inbox: async (bookmark, call) => readMentions(client, await selfId(call), bookmark, call),
  };
}

async function fetchLimits(client: MastodonClient, call: Call): Promise<Partial<Limits>> {
  const { configuration } = await client
    .request(call, 'asking for the limits', instance, (api) => api.v2.instance.fetch())
    .catch((error: unknown) => {
      if (!(error instanceof Fault && error.kind === 'refused')) throw error;
      throw amend(error, {
        kind: 'account',
        message: `${error.message}. Check that [mastodon] url is a server of version 4 or later`,
      });
    });
  const media = configuration.mediaAttachments;
  return {
    // A file has to be smaller than the limit.
    bytes: media.videoSizeLimit && media.videoSizeLimit - 1,
    maxFps: media.videoFrameRateLimit,
    maxPixels: media.videoMatrixLimit,
    text: configuration.statuses.maxCharacters,
    altText: media.descriptionLimit,
  };
}

async function send(client: MastodonClient, message: Message, call: Call): Promise<Sent> {
  const mediaId = message.media as string | undefined;
  const params = {
    status: salutation(message) + message.text,
    mediaIds: mediaId ? [mediaId] : undefined,
    inReplyToId: parentOf(message) as string | undefined,
    sensitive: message.sensitive || undefined,
    spoilerText: message.warning ?? undefined,
    visibility: visibilityFor(message),
  };
  const requestInit = { headers: { 'Idempotency-Key': message.key } };
  try {
    const { id, url } = await client.once(call, created, (api) =>
      api.v1.statuses.create(params, { requestInit }),
    );
    return { ref: id, url };
  } catch (error) {
    const isExpired = answered(error, 422) && mediaId && (await isGone(client, mediaId, call));
    throw isExpired ? amend(error, { kind: 'expired' }) : error;
  }
}

/** Only a mention tells someone of a reply, and lets them see a direct one. */
function salutation({ replyTo }: Audience): string {
  return replyTo ? `@${replyTo.author} ` : '';
}

/**
 * A post of our own has the account's default. A followers-only answer would go to our followers, who are not
 * the ones that the question was for, so it is sent directly.
 */
function visibilityFor({ replyTo }: Audience): Visibility | undefined {
  return replyTo?.visibility === 'private' ? 'direct' : replyTo?.visibility;
}

/** A server before 4.3 does not tell. */
async function checkScopes(client: MastodonClient, call: Call): Promise<void> {
  const { scopes } = await client.request(call, 'asking for the scopes', application, (api) =>
    api.v1.apps.verifyCredentials(),
  );
  const lacking = NEEDED_SCOPES.filter(
    (needed) => scopes && !scopes.some((scope) => `${needed}:`.startsWith(`${scope}:`)),
  );
  if (lacking.length > 0)
    throw new Fault('account', `the token lacks ${lacking.join(', ')}. ${ADVICE.scopes}`);
}
