import * as v from 'valibot';
import type { Call, Destination, Message, Sent } from '../../../plugins/destinations/destination.js';
import { amend, answered } from '../../../plugins/destinations/fault.js';
import { classifyForbidden, parentOf, refuseIfForbidden } from '../exchange.js';
import { deleteStatus } from './delete.js';
import { id, isOutOfScope, type MastodonAccount, MastodonClient } from './client.js';
import { checkAccount, checkNotBarred, describeServer, DEFAULT_LIMITS, whoAmI } from './server.js';
import { defuse, measure, overhead, mentionPrefix } from './text.js';
import { findStatus, readMentions } from './timeline.js';
import { isGone, uploadClip } from './upload.js';

const created = v.object({ id, url: v.nullish(v.string(), null) });

/**
 * Every attempt carries the same idempotency key, but that is not enough to prevent a duplicate. Mastodon records
 * the key only after posting and forgets it within an hour, and GoToSocial ignores it. So after a lost response, the
 * account's posts are always searched before the post is sent again.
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
    limits: DEFAULT_LIMITS,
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
  const mentionVisibility = message.replyTo?.visibility;
  const body = {
    status: mentionPrefix(message) + message.text,
    media_ids: mediaId ? [mediaId] : undefined,
    in_reply_to_id: parentOf(message) ?? undefined,
    sensitive: message.sensitive || undefined,
    spoiler_text: message.warning ?? undefined,
    // An ordinary post uses the account's default visibility, and a reply uses that of the mention. A followers-only
    // reply would reach the bot's followers, who could not see the mention, so it is sent as a direct message.
    visibility: mentionVisibility === 'private' ? 'direct' : mentionVisibility,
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
    throw isOutOfScope(error) ? error : await classifyForbidden(error, message, () => checkNotBarred(client));
  }
}
