/** A value that only running the file could tell, such as `$ENV{KEY}`. */
export const COMPUTED = Symbol('computed');

export type PerlValues = Map<string, string | typeof COMPUTED>;

interface Token {
  text: string;
  /** What a string or a number stands for. */
  value?: string | typeof COMPUTED;
}

const CLOSERS: Record<string, string> = { '(': ')', '{': '}', '[': ']', '<': '>' };
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Reads the `key => 'value'` pairs of a Perl file as text. As in Perl, the last of two wins. */
export function readPerlConfig(source: string): PerlValues {
  const tokens = tokensOf(source.replace(/\r\n?/g, '\n'));
  const values: PerlValues = new Map();
  for (const [index, { text, value }] of tokens.entries()) {
    const key = value ?? text;
    if (tokens[index + 1]?.text !== '=>' || typeof key !== 'string' || !/^\w+$/.test(key)) continue;
    const alone = [',', ')', '}', ';', undefined].includes(tokens[index + 3]?.text);
    values.set(key, (alone ? tokens[index + 2]?.value : undefined) ?? COMPUTED);
  }
  return values;
}

function tokensOf(source: string): Token[] {
  const skipped = /^=[a-z][^]*?(?:^=cut\b.*|(?![^]))|^__(?:END|DATA)__\b[^]*|#.*|\s/;
  const quoted = /(?<quote>['"`])|\b(?<operator>qq?)[ \t]*(?<opener>[^\w\s=,#])/;
  const next = new RegExp(`(?<skipped>${skipped.source})|${quoted.source}|=>|[$@%]#?\\w*|[\\w.-]+|[^]`, 'my');
  const tokens: Token[] = [];
  for (let match; (match = next.exec(source));) {
    const [text] = match;
    const { skipped, quote, operator, opener = quote } = match.groups ?? {};
    if (opener) {
      const end = closerAt(source, next.lastIndex, opener);
      const body = source.slice(next.lastIndex, end);
      const whole = end < source.length && quote !== '`';
      const value = quote === "'" || operator === 'q' ? literal(body, opener) : interpolated(body);
      tokens.push({ text: 'string', value: whole ? value : COMPUTED });
      next.lastIndex = end + 1;
    } else if (skipped === undefined) {
      tokens.push({ text, value: /^[1-9]\d{0,14}$/.test(text) ? text : undefined });
    }
  }
  return tokens;
}

/** Brackets nest inside `q{…}`. A string that is never closed runs to the end. */
function closerAt(source: string, from: number, opener: string): number {
  let depth = 1;
  for (let at = from; at < source.length; at++) {
    if (source[at] === '\\') at++;
    else if (source[at] === (CLOSERS[opener] ?? opener)) depth--;
    else if (source[at] === opener) depth++;
    if (depth === 0) return at;
  }
  return source.length;
}

function literal(body: string, opener: string): string {
  const escapable = ['\\', opener, CLOSERS[opener]];
  return body.replace(/\\(.)/gs, (both, character: string) =>
    escapable.includes(character) ? character : both,
  );
}

function interpolated(body: string): string | typeof COMPUTED {
  if (/\$|@[\w{]|\\[^\Wnrt]/.test(body.replace(/\\\W/g, ''))) return COMPUTED;
  return body.replace(/\\(.)/gs, (_, character: string) => ESCAPES[character] ?? character);
}
