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

/** X refuses a signature from a clock that is minutes off, so no accepted post is older than this by its. */
const CLOCK_SLACK_MS = 15 * 60 * 1000;
/** Each post that is read is paid for. */
const MAX_PAGES = 5;

/** Looks among the account's posts since the first try, and returns the message's id if it is there. */
export async function findPost(client: XClient, self: string, message: Message): Promise<string | undefined> {
  const parent = message.thread?.parent;
  const earliest = new Date(Date.parse(message.createdAt) - CLOCK_SLACK_MS);
  const since = typeof parent === 'string' ? { since_id: parent } : { start_time: toSeconds(earliest) };
  const query = { ...since, max_results: 20, expansions: 'attachments.media_keys' };
  for await (const { data, errors, meta } of pages(client, `users/${self}/tweets`, query)) {
    const found = data.find((candidate) => isSame(candidate, message));
    if (found) return found.id;
    if (errors.length > 0 && data.length === 0)
      throw new Fault('refused', "X did not show the account's posts");
    if (!meta?.next_token) return undefined;
  }
  throw new Fault('refused', 'the account has posted too much since then to search it all');
}

function isSame(candidate: Page['data'][number], message: Message): boolean {
  const mediaKeys = candidate.attachments?.media_keys;
  // A media key is a type and the media's id. Captions can repeat from run to run; an upload cannot.
  if (mediaKeys) return mediaKeys.some((key) => key.split('_').at(-1) === message.media);
  const [handles = ''] = /^(@\w+\s+)*/.exec(candidate.text) ?? [];
  const asker = message.thread ? undefined : message.replyTo?.author.toLowerCase();
  if (asker && handles && !handles.toLowerCase().split(/\s+/).includes(`@${asker}`)) return false;
  return gist(decodeHTMLStrict(candidate.text)) === gist(message.text);
}

/** What is left of a text after X has shortened its links, put handles in front and tidied its spaces. */
function gist(text: string): string {
  const withoutLinks = twitterText.extractUrls(text).reduce((rest, url) => rest.replace(url, ''), text);
  return withoutLinks.replace(/^(@\w+\s+)+/, '').replace(/[\s\p{Cf}]/gu, '');
}

/** The bookmark is the newest mention's id, or the time of the first look while there has been none. */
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
      // Any answer on X is public, which a protected account's words are not.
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

/** An empty object from something in between must not pass for an empty timeline. */
function isPage(answer: unknown): boolean {
  return ['data', 'meta', 'errors'].some((key) => key in Object(answer));
}

function toSeconds(time: Date): string {
  return time.toISOString().replace(/\.\d+/, '');
}
