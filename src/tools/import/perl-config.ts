/** Each key's value. It is null unless it is a plain string in quotes, as `$ENV{KEY}` and `'a' . 'b'` are not. */
export type PerlValues = Map<string, string | null>;

/** Comments, POD, and all that follows `__END__`. */
const NOT_CODE = /#.*|^=[a-z][^]*?(?:^=cut\b|(?![^]))|^__END__\b[^]*/;
/**
 * A key and `=>`. The value is captured only if it is one string with no escape or variable, and nothing is joined
 * to it.
 */
const ENTRY = /\b(\w+)['"]?\s*=>\s*(?:(?:'([^'\\]*)'|"([^"\\$@]*)")(?=(?:\s|#.*$)*[,)}]))?/;

/** Reads the `key => 'value'` pairs of a Perl file without running it. As in Perl, the last of two wins. */
export function readPerlConfig(source: string): PerlValues {
  const values: PerlValues = new Map();
  const pattern = new RegExp(`${NOT_CODE.source}|${ENTRY.source}`, 'gm');
  for (const [, key, singleQuoted, doubleQuoted] of source.matchAll(pattern))
    if (key) values.set(key, singleQuoted ?? doubleQuoted ?? null);
  return values;
}
