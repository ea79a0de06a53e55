import { decodeHTMLStrict } from 'entities/decode';
import type { Audience } from '../../../plugins/destinations/destination.js';
import { graphemes } from '../message/fit.js';

const LINK_LENGTH = 23;
const LINK = /(?<!\S)https?:\/\/[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,}(?:\/[\w\-./?=&%#~+]*[\w/]|\/)?/gi;
const REMOTE_MENTION = /(?<!\S)(@\w+(?:[.-]+\w+)*)@[\w.-]*\w/g;

/** The characters that make the server treat text as a link, a custom `:emoji:`, a mention or a hashtag. */
const MARKUP_TRIGGER = /:(?=\/\/|\w{2,}:)|(?<=xmpp|magnet):(?=\S)|[@＠#＃](?=[^\s\u200b])/giu;

/**
 * A text's length as the server counts it. Mastodon counts graphemes, takes any link as 23, and leaves the domain
 * out of a mention. GoToSocial counts code points, and neither it nor Pleroma discounts links or mentions.
 */
export function measure(text: string, byCodePoints = false): number {
  if (byCodePoints) return Array.from(text).length;
  return graphemes(text.replace(LINK, 'x'.repeat(LINK_LENGTH)).replace(REMOTE_MENTION, '$1')).length;
}

/** The content warning and the leading mention count towards a status's length. */
export function overhead(audience: Audience, byCodePoints: boolean): number {
  const warning = audience.warning ?? '';
  const characters = byCodePoints ? Array.from(warning) : graphemes(warning);
  return characters.length + measure(mentionPrefix(audience), byCodePoints);
}

/** A reply must mention its recipient. Otherwise they are not notified, and cannot see a direct reply. */
export function mentionPrefix({ replyTo }: Audience): string {
  return replyTo ? `@${replyTo.author} ` : '';
}

/**
 * Inserts zero-width spaces so that the server creates no links, mentions, hashtags or emoji. A name such as
 * `TOASTERS.AD` needs none, because Mastodon links only URLs that have a scheme.
 */
export function defuse(text: string): string {
  return text.replace(MARKUP_TRIGGER, '$&\u200b');
}

/** The plain text of a status. The server has sanitised its HTML, so only a few simple tags can occur. */
export function textOf(html: string): string {
  return decodeHTMLStrict(html.replace(/<br\s*\/?>|<\/p>/gi, '\n').replace(/<[^<>]*>/g, '')).trim();
}
