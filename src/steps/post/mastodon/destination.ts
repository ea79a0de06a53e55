import * as v from 'valibot';
import type {
  Audience,
  Call,
  Destination,
  Message,
  Sent,
  Visibility,
} from '../../../plugins/destinations/destination.js';
import { amend, answered } from '../../../plugins/destinations/fault.js';
import { classifyForbidden, parentOf, refuseIfForbidden } from '../exchange.js';
import { countGraphemes } from '../message/fit.js';
import { checkAccount, checkStanding, whoAmI } from './account.js';
import { id, isOutOfScope, type MastodonAccount, MastodonClient } from './client.js';
import { describeServer, USUAL_LIMITS } from './server.js';
import { defuse, measure, measurePlainly } from './text.js';
import { findStatus, readMentions } from './timeline.js';
import { isGone, uploadClip } from './upload.js';

const created = v.object({ id, url: v.nullish(v.string(), null) });

/**
 * Every try carries the same idempotency key, but the key alone is not trusted: the server forgets it within
 * the hour, learns it only after it has posted, or (GoToSocial) ignores it. So a lost answer is always looked
 * for first.
 */
export function mastodonDestination(account: MastodonAccount): Destination {
  const client = new MastodonClient(account);
  let self: string | undefined;
  const selfId = async (call: Call): Promise<string> => (self ??= (await whoAmI(client, call)).id);
  const find = async (message: Message, call: Call): Promise<Sent | undefined> => {
    const found = await findStatus(client, await selfId(call), message, call);
    return found && { ref: found.id, url: found.url };
  };
  let countsPlainly = false;

  return {
    name: 'mastodon',
    limits: USUAL_LIMITS,
    async fetchLimits(call) {
      const server = await describeServer(client, call);
      countsPlainly = server.family !== 'mastodon';
      return server.limits;
    },
    measure: (text) => (countsPlainly ? measurePlainly(text) : measure(text)),
    overhead: (audience) =>
      countsPlainly
        ? measurePlainly((audience.warning ?? '') + salutation(audience))
        : countGraphemes(audience.warning ?? '') + measure(salutation(audience)),
    defuse,
    showsWarning: true,
    upload: (clip, call, progress) => uploadClip(client, clip, call, progress),
    send: (message, call) => send(client, message, call),
    find: (message, call) => find(message, call).catch(refuseIfForbidden),

    parseLink(url) {
      const statusId = /^https?:\/\/[^/]+\/(?:@[^/]+|.*\/statuses)\/(\w+)\/?(?:[?#].*)?$/.exec(url)?.[1];
      return statusId === undefined ? undefined : { ref: statusId, url };
    },

    checkAccount: async (call) => `@${await checkAccount(client, call)} on ${new URL(account.url).host}`,
    inbox: async (bookmark, call) => readMentions(client, await selfId(call), bookmark, call),
  };
}

async function send(client: MastodonClient, message: Message, call: Call): Promise<Sent> {
  const mediaId = message.media as string | undefined;
  const body = {
    status: salutation(message) + message.text,
    media_ids: mediaId ? [mediaId] : undefined,
    in_reply_to_id: parentOf(message) ?? undefined,
    sensitive: message.sensitive || undefined,
    spoiler_text: message.warning ?? undefined,
    visibility: visibilityFor(message),
    // Akkoma refuses a post whose language is anything but two letters.
    language: /^[a-z]{2}(?=-|$)/.exec(message.language?.toLowerCase() ?? '')?.[0],
    // An account on GoToSocial may have Markdown as its default. Mastodon ignores the field.
    content_type: 'text/plain',
  };
  const headers = { 'idempotency-key': message.key };
  try {
    const { id, url } = await client.once(call, created, { path: 'v1/statuses', body, headers });
    return { ref: id, url };
  } catch (error) {
    // Mastodon says 422 to a post whose upload is gone, and GoToSocial 400.
    if (answered(error, 400, 422) && mediaId && (await isGone(client, mediaId, call)))
      throw amend(error, { kind: 'expired' });
    throw isOutOfScope(error)
      ? error
      : await classifyForbidden(error, message, () => checkStanding(client, call));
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
