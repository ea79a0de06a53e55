import * as v from 'valibot';
import type { Inbox, Incoming, Json, Message } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { DAY_MS } from '../../../system/time.js';
import { ignoreStatus, parentOf } from '../exchange.js';
import { id, type MastodonClient } from './client.js';
import { textOf } from './text.js';
import { describeUpload } from './upload.js';

const status = v.object({
  id,
  url: v.nullish(v.string(), null),
  created_at: v.string(),
  content: v.string(),
  in_reply_to_id: v.nullish(v.string()),
  media_attachments: v.array(v.object({ id: v.string(), url: v.nullish(v.string()) })),
  // Other implementations have more visibility levels. None is public, so they are treated as direct.
  visibility: v.fallback(v.picklist(['public', 'unlisted', 'private', 'direct']), 'direct'),
  account: v.object({ id, acct: v.string(), bot: v.optional(v.boolean(), false) }),
});
type Status = v.InferOutput<typeof status>;

/** A deleted or malformed status is read as null, so that it does not block the mentions after it. */
const notifications = v.array(
  v.object({ id, type: v.string(), status: v.fallback(v.nullable(status), null) }),
);

/** Our clock may differ from the server's, so the search goes back this much further than the first attempt. */
const SEARCH_SLACK_MS = DAY_MS;
/** A post that is not a reply is matched by its text, which may repeat daily. So a match must be this recent. */
const SAME_TEXT_SLACK_MS = 15 * 60 * 1000;
const MAX_PAGES = 25;

/** Searches the account's posts for the message, back to the time of the first attempt to send it. */
export async function findStatus(
  client: MastodonClient,
  self: string,
  message: Message,
): Promise<Status | undefined> {
  const firstTry = Date.parse(message.createdAt);
  // If the clock has been set back since, the time of the first attempt is unknown, and all posts are searched.
  const sentAt = firstTry > client.call.now().getTime() + SAME_TEXT_SLACK_MS ? -Infinity : firstTry;
  let maxId: string | undefined;
  for (let count = 0; count < MAX_PAGES; count++) {
    const page = await client.request('reading posts', v.array(status), {
      path: `v1/accounts/${self}/statuses`,
      query: { limit: '40', exclude_reblogs: 'true', max_id: maxId },
    });
    const sameText = page.filter((candidate) => hasSameText(candidate, message, sentAt));
    // Captions can repeat from run to run; an upload cannot.
    const found = message.media
      ? await findByUpload(client, page, sameText, String(message.media))
      : sameText.find((candidate) => candidate.media_attachments.length === 0);
    const last = page.at(-1);
    // snac ignores `max_id`, and returns the same page again.
    if (found || !last || last.id === maxId) return found;
    if (Date.parse(last.created_at) < sentAt - SEARCH_SLACK_MS) return undefined;
    maxId = last.id;
  }
  throw new Fault('refused', 'the account has too many posts since the first attempt to search them all');
}

/** Finds the status on a page that has this upload attached. `sameText` are the statuses with the message's text. */
async function findByUpload(
  client: MastodonClient,
  page: Status[],
  sameText: Status[],
  mediaId: string,
): Promise<Status | undefined> {
  // snac gives the attachment a new id, but keeps the upload's id as the file name in its URL.
  const found = page.find(({ media_attachments: files }) =>
    files.some(({ id, url }) => id === mediaId || url?.endsWith(`/${mediaId}`)),
  );
  if (found || sameText.every(({ media_attachments: files }) => files.length === 0)) return found;
  // Older Pleroma servers also give it a new id, but its URL stays the same.
  const address = (await describeUpload(client, mediaId).catch(ignoreStatus(403, 404, 422)))?.url;
  return sameText.find(({ media_attachments: files }) => files.some(({ url }) => url && url === address));
}

function hasSameText(candidate: Status, message: Message, sentAt: number): boolean {
  const parent = parentOf(message) ?? null;
  if ((candidate.in_reply_to_id ?? null) !== parent) return false;
  if (!parent && Date.parse(candidate.created_at) < sentAt - SAME_TEXT_SLACK_MS) return false;
  return normalizeText(textOf(candidate.content)) === normalizeText(message.text);
}

/** Removes the parts of a text that the server rewrites (mentions, white space), so that texts can be compared. */
function normalizeText(text: string): string {
  return text.replace(/@[\w.@-]+|[\s\p{Cf}]/gu, '');
}

/** The bookmark is the id of the newest mention's notification. Each poll reads up to 80 newer ones. */
export async function readMentions(client: MastodonClient, self: string, bookmark?: Json): Promise<Inbox> {
  const minId = typeof bookmark === 'string' ? bookmark : undefined;
  const page = await client.request('reading mentions', notifications, {
    path: 'v1/notifications',
    query: { 'types[]': 'mention', limit: minId ? '80' : '1', min_id: minId },
  });
  const mentions = page.flatMap(({ type, status }) => (minId && type === 'mention' && status) || []);
  return {
    messages: mentions.reverse().map((mention) => incoming(mention, self)),
    bookmark: page[0]?.id ?? minId ?? '0',
  };
}

/** The names that Mastodon's own pages give to the rules of an account's notification policy. */
const FILTERS = {
  for_not_following: "People you don't follow",
  for_not_followers: 'People not following you',
  for_new_accounts: 'New accounts',
  for_private_mentions: 'Unsolicited private mentions',
};

/** The account's active notification filters (Mastodon 4.3 and later), which hide mentions from `readMentions`. */
export async function mentionFilters(client: MastodonClient): Promise<string[]> {
  const policy = await client
    .request('asking which notifications are filtered', v.record(v.string(), v.unknown()), {
      path: 'v2/notifications/policy',
    })
    .catch(ignoreStatus(400, 404, 501));
  return Object.entries(FILTERS).flatMap(([key, name]) =>
    (policy?.[key] ?? 'accept') === 'accept' ? [] : name,
  );
}

function incoming({ id, account, content, visibility }: Status, self: string): Incoming {
  return {
    id,
    ref: id,
    author: { id: account.id, handle: account.acct, bot: account.bot },
    text: textOf(content),
    kind: visibility === 'direct' ? 'direct' : 'mention',
    visibility,
    own: account.id === self,
  };
}
