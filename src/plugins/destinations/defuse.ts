const ZERO_WIDTH_SPACE = '\u200b';

/** A dot as in a host name, the colon of `scheme://`, and a sign that starts a mention, tag or cashtag. */
const LIVE = /(?<=\S)\.(?=\p{L}\S)|:(?=\/\/)|[@＠#＃](?=[^\s\u200b])|\$(?=[a-z])/giu;

/**
 * Keeps a text from becoming a link, a mention or a tag, by characters that do not show.
 * `TOASTERS.AD` would be a link to Andorra, and X charges much more for a post with a link.
 */
export function defuse(text: string): string {
  return text.replace(LIVE, `$&${ZERO_WIDTH_SPACE}`);
}

/** Drops what networks refuse or show wrongly: control characters, overrides of direction, half a pair. */
export function printable(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replaceAll('\t', ' ')
    .replace(/(?!\n)[\p{Cc}\p{Cs}\u202a-\u202e\ufeff\ufffe\uffff]/gu, '')
    .normalize();
}
