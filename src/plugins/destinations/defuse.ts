const ZERO_WIDTH_SPACE = '\u200b';

/** Matches a dot as in a host name, the colon of `scheme://`, and a sign that starts a mention, tag or cashtag. */
const LINK_TRIGGERS = /(?<=\S)\.(?=\p{L}\S)|:(?=\/\/)|[@＠#＃](?=[^\s\u200b])|\$(?=[a-z])/giu;

/**
 * Keeps a text from becoming a link, a mention or a tag, by inserting zero-width spaces.
 * `TOASTERS.AD` would be a link to Andorra, and X charges much more for a post with a link.
 */
export function defuse(text: string): string {
  return text.replace(LINK_TRIGGERS, `$&${ZERO_WIDTH_SPACE}`);
}

/** Drops what networks refuse or show wrongly: control characters, bidirectional overrides and lone surrogates. */
export function printable(text: string): string {
  return text
    .replace(/\r\n?/g, '\n')
    .replaceAll('\t', ' ')
    .replace(/(?!\n)[\p{Cc}\p{Cs}\u202a-\u202e\ufeff\ufffe\uffff]/gu, '')
    .normalize();
}
