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
  // Other servers that speak this API have further levels, none of them public.
  visibility: v.fallback(v.picklist(['public', 'unlisted', 'private', 'direct']), 'direct'),
  account: v.object({ id, acct: v.string(), bot: v.optional(v.boolean(), false) }),
});
type Status = v.InferOutput<typeof status>;

/** The status is absent once it is deleted. A strange one must not block the mentions behind it. */
const notifications = v.array(
  v.object({ id, type: v.string(), status: v.fallback(v.nullable(status), null) }),
);

/** Nothing makes our clock agree with the server's, so the search goes back this much further. */
const SEARCH_SLACK_MS = DAY_MS;
/** A text that answers nothing is known by its words alone, and the same words may be posted daily. */
const SAME_TEXT_SLACK_MS = 15 * 60 * 1000;
const MAX_PAGES = 25;

/** Looks among the account's posts since the first try for the message. */
export async function findStatus(
  client: MastodonClient,
  self: string,
  message: Message,
): Promise<Status | undefined> {
  const firstTry = Date.parse(message.createdAt);
  // If the clock has been set back since, the first try may have left at any time.
  const sentAt = firstTry > client.call.now().getTime() + SAME_TEXT_SLACK_MS ? -Infinity : firstTry;
  let maxId: string | undefined;
  for (let count = 0; count < MAX_PAGES; count++) {
    const page = await client.request('reading posts', v.array(status), {
      path: `v1/accounts/${self}/statuses`,
      query: { limit: '40', exclude_reblogs: 'true', max_id: maxId },
    });
    const alike = page.filter((candidate) => saysTheSame(candidate, message, sentAt));
    // Captions can repeat from run to run; an upload cannot.
    const found = message.media
      ? await findByUpload(client, page, alike, String(message.media))
      : alike.find((candidate) => candidate.media_attachments.length === 0);
    const last = page.at(-1);
    // snac has one page, and answers with it again.
    if (found || !last || last.id === maxId) return found;
    if (Date.parse(last.created_at) < sentAt - SEARCH_SLACK_MS) return undefined;
    maxId = last.id;
  }
  throw new Fault('refused', 'the account has posted too much since then to search it all');
}

/** The status of a page that carries an upload. `alike` are those that have the message's words. */
async function findByUpload(
  client: MastodonClient,
  page: Status[],
  alike: Status[],
  mediaId: string,
): Promise<Status | undefined> {
  // snac gives it another id in the post, and keeps the first as the file's name.
  const found = page.find(({ media_attachments: files }) =>
    files.some(({ id, url }) => id === mediaId || url?.endsWith(`/${mediaId}`)),
  );
  if (found || alike.every(({ media_attachments: files }) => files.length === 0)) return found;
  // Older Pleroma servers give it another id too. Its address stays.
  const address = (await describeUpload(client, mediaId).catch(ignoreStatus(403, 404, 422)))?.url;
  return alike.find(({ media_attachments: files }) => files.some(({ url }) => url && url === address));
}

function saysTheSame(candidate: Status, message: Message, sentAt: number): boolean {
  const parent = parentOf(message) ?? null;
  if ((candidate.in_reply_to_id ?? null) !== parent) return false;
  if (!parent && Date.parse(candidate.created_at) < sentAt - SAME_TEXT_SLACK_MS) return false;
  return gist(textOf(candidate.content)) === gist(message.text);
}

/** What is left of a text after the server has shortened its mentions and made paragraphs of its lines. */
function gist(text: string): string {
  return text.replace(/@[\w.@-]+|[\s\p{Cf}]/gu, '');
}

/** The bookmark is the id of the newest mention's notification. One look reads the next 80. */
export async function readMentions(client: MastodonClient, self: string, bookmark?: Json): Promise<Inbox> {
  const minId = typeof bookmark === 'string' ? bookmark : undefined;
  const page = await client.request('reading mentions', notifications, {
    path: 'v1/notifications',
    query: { 'types[]': 'mention', limit: minId ? '80' : '1', min_id: minId },
  });
  const said = page.flatMap(({ type, status }) => (minId && type === 'mention' && status) || []);
  return {
    messages: said.reverse().map((mention) => incoming(mention, self)),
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

/** The rules by which the server keeps mentions from `readMentions`. It has had them since Mastodon 4.3. */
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
