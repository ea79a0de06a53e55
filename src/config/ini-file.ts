import { parse } from 'ini';
import { UsageError } from '../system/errors.js';
import { splitLines } from '../system/text.js';

/** Sections and keys in lower case, each key with every value that it was given. */
export type RawSections = Map<string, Map<string, string[]>>;

/** Parses `dotscr.ini`. An error gives a line's number and never its text, which may be a secret. */
export function parseIniFile(text: string, file: string): RawSections {
  const lines = splitLines(text).map((line, index) => protect(line, `${file}, line ${index + 1}`));
  const first = lines.findIndex(Boolean);
  if (first >= 0 && !lines[first]?.startsWith('[')) {
    throw new UsageError(`${file}, line ${first + 1}: expected a [section] above the first key.`);
  }
  const parsed: Record<string, Record<string, unknown[]>> = parse(lines.join('\n'));
  return new Map(
    Object.entries(parsed).map(([section, keys]) => [
      section,
      new Map(Object.entries(keys).map(([key, values]) => [key, values.map(String)])),
    ]),
  );
}

// Left to itself, the ini package cuts values at ";" and "#", nests sections at dots and keeps only the
// last of two keys, all in silence. So dots are escaped, values quoted and every key made a list.
function protect(text: string, place: string): string {
  const line = parseLine(text);
  if (!line) throw new UsageError(`${place}: expected "key = value", a [section] or a comment.`);
  if (line.kind === 'section') return `[${line.name.replaceAll('.', '\\.')}]`;
  return line.kind === 'key' ? `${quote(`${line.name}[]`)}=${quote(line.value)}` : '';
}

/** Names are in lower case. A key's `comment` includes the white space before it. */
type Line =
  | { kind: 'comment' }
  | { kind: 'section'; name: string }
  | { kind: 'key'; name: string; value: string; comment: string };

/** An empty line counts as a comment. Returns undefined for bad syntax. */
export function parseLine(text: string): Line | undefined {
  const line = text.trim();
  if (line === '' || /^[;#]/.test(line)) return { kind: 'comment' };
  const section = /^\[([^\];#\\"']+)\]\s*([;#].*)?$/.exec(line)?.[1]?.trim();
  if (section) return { kind: 'section', name: section.toLowerCase() };
  const equals = line.indexOf('=');
  if (equals < 1) return undefined;
  return {
    kind: 'key',
    name: line.slice(0, equals).trim().toLowerCase(),
    ...splitValue(line.slice(equals + 1)),
  };
}

function splitValue(raw: string): { value: string; comment: string } {
  const quoted = /^(?:"(.*?)"|'(.*?)'|“(.*?)”|‘(.*?)’)(\s+[;#].*)?$/s.exec(raw.trim());
  if (quoted)
    return { value: quoted[1] ?? quoted[2] ?? quoted[3] ?? quoted[4] ?? '', comment: quoted[5] ?? '' };
  const value = raw.replace(/\s[;#](\s.*)?$/s, '').trimEnd();
  return { value: value.trim(), comment: raw.slice(value.length) };
}

function quote(text: string): string {
  // JSON leaves these two line separators as they are, and the package's pattern stops at them.
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
