import { countGraphemes } from '../message/fit.js';

const LINK_LENGTH = 23;
const LINK = /(?<!\S)https?:\/\/[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,}(?:\/[\w\-./?=&%#~+]*[\w/]|\/)?/gi;
const REMOTE_MENTION = /(?<!\S)(@\w+(?:[.-]+\w+)*)@[\w.-]*\w/g;

/** The colon of a link, the first colon of a custom `:emoji:`, and the sign of a mention or tag. */
const LIVE = /:(?=\/\/|\w{2,}:)|(?<=xmpp|magnet):(?=\S)|[@＠#＃](?=[^\s\u200b])/giu;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\u00a0' };

/** Graphemes, but a link counts as 23 whatever its length, and a mention counts without its server. */
export function measure(text: string): number {
  return countGraphemes(text.replace(LINK, 'x'.repeat(LINK_LENGTH)).replace(REMOTE_MENTION, '$1'));
}

/** GoToSocial counts code points, and neither it nor Pleroma shortens a link or a mention. */
export function measurePlainly(text: string): number {
  return Array.from(text).length;
}

/** A name such as `TOASTERS.AD` is left whole: Mastodon makes a link only of what has a scheme. */
export function defuse(text: string): string {
  return text.replace(LIVE, '$&\u200b');
}

/** The words of a status, whose HTML the server has cut down to a few simple tags. */
export function textOf(html: string): string {
  return html
    .replace(/<br\s*\/?>|<\/p>/gi, '\n')
    .replace(/<[^<>]*>/g, '')
    .replace(/&(?:([a-z]+)|#(\d{1,6}|x[\da-f]{1,5}));/gi, (whole, name?: string, code?: string) =>
      code
        ? String.fromCodePoint(Number(`0${code}`))
        : name && Object.hasOwn(ENTITIES, name)
          ? ENTITIES[name]!
          : whole,
    )
    .trim();
}
