import { decodeHTMLStrict } from 'entities/decode';
import twitterText from 'twitter-text';
import * as v from 'valibot';
import type { Inbox, Incoming, Json, Message } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { id, type XClient } from './client.js';

const post = v.object({
  id,
  text: v.string(),
  author_id: v.optional(v.string()),
  attachments: v.optional(v.object({ media_keys: v.optional(v.array(v.string())) })),
});
const user = v.object({ id, username: v.string(), protected: v.optional(v.boolean()) });
const page = v.object({
  data: v.optional(v.array(post), []),
  includes: v.optional(v.object({ users: v.optional(v.array(user), []) }), {}),
  meta: v.optional(v.object({ next_token: v.optional(v.string()) })),
  errors: v.optional(v.array(v.unknown()), []),
});
type Page = v.InferOutput<typeof page>;

/** The most that our clock can differ from X's. With a larger difference, X would have rejected the signature. */
const CLOCK_SLACK_MS = 15 * 60 * 1000;
/** X charges for each post that is read. */
const MAX_PAGES = 5;

/** Looks among the account's posts since the first try, and returns the message's id if it is there. */
export async function findPost(client: XClient, self: string, message: Message): Promise<string | undefined> {
  const parent = message.thread?.parent;
  const earliest = new Date(Date.parse(message.createdAt) - CLOCK_SLACK_MS);
  const since = typeof parent === 'string' ? { since_id: parent } : { start_time: toSeconds(earliest) };
  const query = { ...since, max_results: 20, expansions: 'attachments.media_keys' };
  for await (const { data, errors, meta } of pages(client, `users/${self}/tweets`, query)) {
    const found = data.find((candidate) => matchesMessage(candidate, message));
    if (found) return found.id;
    if (errors.length > 0 && data.length === 0)
      throw new Fault('refused', "X did not show the account's posts");
    if (!meta?.next_token) return undefined;
  }
  throw new Fault('refused', 'the account has too many posts since the first attempt to search them all');
}

function matchesMessage(candidate: Page['data'][number], message: Message): boolean {
  const mediaKeys = candidate.attachments?.media_keys;
  // A media key is a type and the media's id. Captions can repeat from run to run; an upload cannot.
  if (mediaKeys) return mediaKeys.some((key) => key.split('_').at(-1) === message.media);
  const [handles = ''] = /^(@\w+\s+)*/.exec(candidate.text) ?? [];
  const recipient = message.thread ? undefined : message.replyTo?.author.toLowerCase();
  if (recipient && handles && !handles.toLowerCase().split(/\s+/).includes(`@${recipient}`)) return false;
  return normalizeText(decodeHTMLStrict(candidate.text)) === normalizeText(message.text);
}

/**
 * Removes the parts of a text that X rewrites (links, leading handles, white space), so that texts can be
 * compared.
 */
function normalizeText(text: string): string {
  const withoutLinks = twitterText.extractUrls(text).reduce((rest, url) => rest.replace(url, ''), text);
  return withoutLinks.replace(/^(@\w+\s+)+/, '').replace(/[\s\p{Cf}]/gu, '');
}

/** The bookmark is the newest mention's id, or the time of the first poll if there has been no mention yet. */
export async function readMentions(client: XClient, self: string, bookmark?: Json): Promise<Inbox> {
  if (typeof bookmark !== 'string') return { messages: [], bookmark: toSeconds(client.call.now()) };
  const since = v.is(id, bookmark) ? { since_id: bookmark } : { start_time: bookmark };
  const query = { ...since, max_results: 100, expansions: 'author_id', 'user.fields': 'protected' };
  const messages: Incoming[] = [];
  let newest: string | undefined;
  for await (const { data, includes } of pages(client, `users/${self}/mentions`, query)) {
    newest ??= data[0]?.id;
    for (const mention of data) {
      const author = includes.users.find((candidate) => candidate.id === mention.author_id);
      // The bot's reply would be public, so mentions from protected accounts are skipped.
      if (!author || author.protected) continue;
      messages.unshift({
        id: mention.id,
        ref: mention.id,
        // X's API does not show its "automated" label.
        author: { id: author.id, handle: author.username, bot: false },
        text: decodeHTMLStrict(mention.text),
        kind: 'mention',
        visibility: 'public',
        own: author.id === self,
      });
    }
  }
  return { messages, bookmark: newest ?? bookmark };
}

async function* pages(client: XClient, path: string, query: object): AsyncGenerator<Page> {
  let token: string | undefined;
  for (let count = 0; count < MAX_PAGES && (count === 0 || token); count++) {
    const answer = await client.request('reading posts', v.pipe(v.unknown(), v.check(isPage), page), (api) =>
      api.get(path, { ...query, pagination_token: token }),
    );
    yield answer;
    token = answer.meta?.next_token;
  }
}

/** A proxy could respond with an empty object, which must not be mistaken for an empty timeline. */
function isPage(answer: unknown): boolean {
  return ['data', 'meta', 'errors'].some((key) => key in Object(answer));
}

function toSeconds(time: Date): string {
  return time.toISOString().replace(/\.\d+/, '');
}
