/**
 * Keeps a text from becoming a link, a mention or a tag, by characters that do not show.
 * `TOASTERS.AD` would be a link to Andorra, and X charges much more for a post with a link.
 */
export declare function defuse(text: string): string;
/** Drops what networks refuse or show wrongly: control characters, overrides of direction, half a pair. */
export declare function printable(text: string): string;
