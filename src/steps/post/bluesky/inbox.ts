import type { AppBskyNotificationListNotifications } from '@atproto/api';
import * as v from 'valibot';
import type { Inbox, Incoming, Json } from '../../../plugins/destinations/destination.js';
import type { BlueskyClient } from './client.js';

type Notification = AppBskyNotificationListNotifications.Notification;

const REASONS = ['mention', 'reply'];
const MAX_PAGES = 5;
/** A post that reaches Bluesky late is listed behind newer ones, so each poll rereads this much of the last. */
const OVERLAP_MS = 10 * 60 * 1000;

/** The bookmark: all posts before `since` (in Unix milliseconds) have been handled, and so have those in `seen`. */
const position = v.object({ since: v.number(), seen: v.array(v.string()) });
/** Anyone can publish any record, so its fields are validated. */
const post = v.object({
  text: v.string(),
  reply: v.optional(v.object({ root: v.object({ uri: v.string(), cid: v.string() }) })),
});

export async function readMentions(client: BlueskyClient, bookmark?: Json): Promise<Inbox> {
  const { did } = await client.connect();
  const known = v.is(position, bookmark) ? bookmark : undefined;
  const listed = await listSince(client, known?.since);
  const since = Math.max(known?.since ?? 0, ...listed.map((each) => timeOf(each) - OVERLAP_MS));
  const fresh = listed.filter(
    (each) => known && timeOf(each) >= known.since && !known.seen.includes(each.uri),
  );
  return {
    messages: fresh.reverse().flatMap((each) => incoming(each, did) ?? []),
    bookmark: { since, seen: listed.filter((each) => timeOf(each) >= since).map(({ uri }) => uri) },
  };
}

/** Lists mentions newest first, without duplicates. Without `since`, it goes back `OVERLAP_MS` from the newest. */
async function listSince(client: BlueskyClient, since?: number): Promise<Notification[]> {
  const listed = new Map<string, Notification>();
  let cursor: string | undefined;
  for (let count = 0; count < MAX_PAGES && (count === 0 || cursor); count++) {
    const page = await client.request('reading mentions', (api) =>
      api.app.bsky.notification.listNotifications({ reasons: REASONS, limit: 100, cursor }),
    );
    for (const each of page.notifications) {
      since ??= timeOf(each) - OVERLAP_MS;
      if (timeOf(each) < since) return [...listed.values()];
      if (REASONS.includes(each.reason)) listed.set(each.uri, each);
    }
    cursor = page.cursor;
  }
  return [...listed.values()];
}

function incoming({ uri, cid, author, record }: Notification, self: string): Incoming | undefined {
  const { success, output } = v.safeParse(post, record);
  if (!success) return undefined;
  const parent = { uri, cid };
  const bot = (author.labels ?? []).some(({ val, neg }) => val === 'bot' && !neg);
  return {
    id: uri,
    ref: { root: output.reply?.root ?? parent, parent },
    author: { id: author.did, handle: author.handle, bot },
    text: output.text,
    kind: 'mention',
    visibility: 'public',
    own: author.did === self,
  };
}

function timeOf({ indexedAt }: Notification): number {
  return Date.parse(indexedAt);
}
