import { decodeHTMLStrict } from 'entities/decode';
import type { Audience } from '../../../plugins/destinations/destination.js';
import { graphemes } from '../message/fit.js';

const LINK_LENGTH = 23;
const LINK = /(?<!\S)https?:\/\/[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,}(?:\/[\w\-./?=&%#~+]*[\w/]|\/)?/gi;
const REMOTE_MENTION = /(?<!\S)(@\w+(?:[.-]+\w+)*)@[\w.-]*\w/g;

/** The colon of a link, the first colon of a custom `:emoji:`, and the sign of a mention or tag. */
const LIVE = /:(?=\/\/|\w{2,}:)|(?<=xmpp|magnet):(?=\S)|[@＠#＃](?=[^\s\u200b])/giu;

/**
 * Mastodon counts graphemes, but a link as 23 whatever its length, and a mention without its server. GoToSocial
 * counts `plainly`, by code points, and neither it nor Pleroma shortens a link or a mention.
 */
export function measure(text: string, plainly = false): number {
  if (plainly) return Array.from(text).length;
  return graphemes(text.replace(LINK, 'x'.repeat(LINK_LENGTH)).replace(REMOTE_MENTION, '$1')).length;
}

/** The warning and the salutation count towards a status's length. */
export function overhead(audience: Audience, plainly: boolean): number {
  const warning = audience.warning ?? '';
  const characters = plainly ? Array.from(warning) : graphemes(warning);
  return characters.length + measure(salutation(audience), plainly);
}

/** Only a mention tells someone of a reply, and lets them see a direct one. */
export function salutation({ replyTo }: Audience): string {
  return replyTo ? `@${replyTo.author} ` : '';
}

/** A name such as `TOASTERS.AD` is left whole: Mastodon makes a link only of what has a scheme. */
export function defuse(text: string): string {
  return text.replace(LIVE, '$&\u200b');
}

/** The plain text of a status. The server has sanitised its HTML, so only a few simple tags can occur. */
export function textOf(html: string): string {
  return decodeHTMLStrict(html.replace(/<br\s*\/?>|<\/p>/gi, '\n').replace(/<[^<>]*>/g, '')).trim();
}
