import * as v from 'valibot';
import type { Call, Destination, Message, Sent } from '../../../plugins/destinations/destination.js';
import { amend, answered } from '../../../plugins/destinations/fault.js';
import { classifyForbidden, parentOf, refuseIfForbidden } from '../exchange.js';
import { deleteStatus } from './delete.js';
import { id, isOutOfScope, type MastodonAccount, MastodonClient } from './client.js';
import { checkAccount, checkStanding, describeServer, USUAL_LIMITS, whoAmI } from './server.js';
import { defuse, measure, overhead, salutation } from './text.js';
import { findStatus, readMentions } from './timeline.js';
import { isGone, uploadClip } from './upload.js';

const created = v.object({ id, url: v.nullish(v.string(), null) });

/**
 * Every try carries the same idempotency key, but the key alone is not trusted: the server forgets it within
 * the hour, learns it only after it has posted, or (GoToSocial) ignores it. So a lost answer is always looked
 * for first.
 */
export function mastodonDestination(account: MastodonAccount): Destination {
  const client = (call: Call): MastodonClient => new MastodonClient(account, call);
  let self: string | undefined;
  const selfId = async (call: Call): Promise<string> => (self ??= (await whoAmI(client(call))).id);
  const find = async (message: Message, call: Call): Promise<Sent | undefined> => {
    const found = await findStatus(client(call), await selfId(call), message);
    return found && { ref: found.id, url: found.url };
  };
  let isMastodon = true;

  return {
    name: 'mastodon',
    limits: USUAL_LIMITS,
    async fetchLimits(call) {
      const server = await describeServer(client(call));
      isMastodon = server.isMastodon;
      return server.limits;
    },
    measure: (text) => measure(text, !isMastodon),
    overhead: (audience) => overhead(audience, !isMastodon),
    defuse,
    showsWarning: true,
    upload: (clip, call, progress) => uploadClip(client(call), clip, isMastodon, progress),
    send: (message, call) => send(client(call), message),
    find: (message, call) => find(message, call).catch(refuseIfForbidden),

    parseLink(url) {
      const statusId = /^https?:\/\/[^/]+\/(?:@[^/]+|.*\/statuses)\/(\w+)\/?(?:[?#].*)?$/.exec(url)?.[1];
      return statusId === undefined ? undefined : { ref: statusId, url };
    },
    delete: (sent, call) => deleteStatus(client(call), sent),

    checkAccount: (call) => checkAccount(client(call)),
    accountId: async (call) => `${await selfId(call)}@${new URL(account.url).host}`,
    inbox: async (bookmark, call) => readMentions(client(call), await selfId(call), bookmark),
  };
}

async function send(client: MastodonClient, message: Message): Promise<Sent> {
  const mediaId = message.media as string | undefined;
  const asked = message.replyTo?.visibility;
  const body = {
    status: salutation(message) + message.text,
    media_ids: mediaId ? [mediaId] : undefined,
    in_reply_to_id: parentOf(message) ?? undefined,
    sensitive: message.sensitive || undefined,
    spoiler_text: message.warning ?? undefined,
    // A post of our own has the account's default. A followers-only answer would go to our followers, who are
    // not the ones that the question was for, so it is sent directly.
    visibility: asked === 'private' ? 'direct' : asked,
    // Akkoma refuses a post whose language is anything but two letters.
    language: /^[a-z]{2}(?=-|$)/.exec(message.language?.toLowerCase() ?? '')?.[0],
    // An account on GoToSocial may have Markdown as its default. Mastodon ignores the field.
    content_type: 'text/plain',
  };
  const headers = { 'idempotency-key': message.key };
  try {
    const { id, url } = await client.once(created, { path: 'v1/statuses', body, headers });
    return { ref: id, url };
  } catch (error) {
    // Mastodon says 422 to a post whose upload is gone, and GoToSocial 400.
    if (answered(error, 400, 422) && mediaId && (await isGone(client, mediaId)))
      throw amend(error, { kind: 'expired' });
    throw isOutOfScope(error) ? error : await classifyForbidden(error, message, () => checkStanding(client));
  }
}
