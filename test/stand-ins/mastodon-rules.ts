import twitterText from 'twitter-text';
import * as v from 'valibot';
import { Refusal } from './server.js';

const id = v.pipe(v.string(), v.digits());
const limit = (most, usual) =>
  v.optional(v.pipe(v.string(), v.digits(), v.transform(Number), v.minValue(1), v.maxValue(most)), usual);

/** The parameters in Mastodon's documentation that a client of ours could use. Any other is refused. */
export const SHAPES = {
  media: v.strictObject({
    file: v.pipe(v.file(), v.mimeType(['video/mp4'])),
    description: v.optional(v.string()),
  }),
  mediaUpdate: v.strictObject({
    thumbnail: v.pipe(v.file(), v.mimeType(['image/png'])),
    description: v.optional(v.string()),
  }),
  status: v.strictObject({
    status: v.optional(v.string(), ''),
    media_ids: v.optional(v.strictTuple([id])),
    in_reply_to_id: v.optional(id),
    sensitive: v.optional(v.boolean(), false),
    spoiler_text: v.optional(v.string(), ''),
    visibility: v.optional(v.picklist(['public', 'unlisted', 'private', 'direct'])),
    language: v.optional(v.pipe(v.string(), v.regex(/^[a-z]{2}$/))),
    // GoToSocial's and Pleroma's.
    content_type: v.optional(v.literal('text/plain')),
  }),
  statuses: v.strictObject({
    limit: limit(40, '20'),
    max_id: v.optional(id),
    exclude_reblogs: v.optional(v.literal('true')),
  }),
  notifications: v.strictObject({
    limit: limit(80, '40'),
    min_id: v.optional(id),
    'types[]': v.literal('mention'),
  }),
};

export function checked(shape, input) {
  const result = v.safeParse(shape, input);
  if (result.success) return result.output;
  throw refusal(422, `${v.getDotPath(result.issues[0])}: ${result.issues[0].message}`);
}

export const refusal = (status, error, options) => new Refusal(status, { error }, options);

const MENTION = /(?<![=/\p{L}\p{N}_])@(\w+(?:[.-]+\w+)*)(@[\w.-]*\w)?/gu;
const TAG = /(?<![=/)\p{L}\p{N}_])[#＃][\p{L}\p{N}_]*[\p{L}_][\p{L}\p{N}_]*/gu;
const EMOJI = /(?<![\p{L}\p{N}:]):\w{2,}:(?![\p{L}\p{N}:])/gu;

/** The parts of a text that the server would treat as markup, such as links and mentions. */
export function entitiesIn(text) {
  return {
    links: twitterText.extractUrls(text, { extractUrlsWithoutProtocol: false }),
    mentions: text.match(MENTION) ?? [],
    tags: text.match(TAG) ?? [],
    emoji: text.match(EMOJI) ?? [],
  };
}

export function lengthOf(text, warning = '') {
  const counted = entitiesIn(text)
    .links.reduce((rest, link) => rest.replace(link, 'x'.repeat(23)), text)
    .replace(MENTION, '@$1');
  return [...new Intl.Segmenter().segment(warning + counted)].length;
}

/** A text as the server gives it back: HTML, with each mention cut to its user name. */
export function htmlOf(text) {
  const escaped = text
    .replace(/[&<>"']/g, (c) => ({ '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' })[c])
    .replace(MENTION, '<span class="h-card"><a href="/u" class="u-url mention">@<span>$1</span></a></span>');
  return escaped
    .split(/\n{2,}/)
    .map((paragraph) => `<p>${paragraph.replaceAll('\n', '<br />')}</p>`)
    .join('');
}
