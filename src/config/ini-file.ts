import { UsageError } from '../system/errors.js';
import { splitLines } from '../system/text.js';

/** Sections and keys in lower case, each key with every value that it was given. */
export type RawSections = Map<string, Map<string, string[]>>;

/**
 * Parses `dotscr.ini`. An error gives a line's number and never its text, which may be a secret. The `ini` package
 * is not used, because it would silently cut values at ";" and "#", nest sections at dots and keep only the last of
 * two equal keys.
 */
export function parseIniFile(text: string, file: string): RawSections {
  const sections: RawSections = new Map();
  let keys: Map<string, string[]> | undefined;
  for (const [index, line] of splitLines(text).map(parseLine).entries()) {
    const place = `${file}, line ${index + 1}`;
    if (!line) throw new UsageError(`${place}: expected "key = value", a [section] or a comment.`);
    if (line.kind === 'section') {
      keys = sections.get(line.name) ?? new Map<string, string[]>();
      sections.set(line.name, keys);
    } else if (line.kind === 'key') {
      if (!keys) throw new UsageError(`${place}: expected a [section] above the first key.`);
      if (!keys.has(line.name)) keys.set(line.name, []);
      keys.get(line.name)!.push(line.value);
    }
  }
  return sections;
}

/** Names are in lower case. A key's `comment` includes the white space before it. */
type ParsedLine =
  | { kind: 'comment' }
  | { kind: 'section'; name: string }
  | { kind: 'key'; name: string; value: string; comment: string };

/** An empty line counts as a comment. Returns undefined for bad syntax. */
export function parseLine(text: string): ParsedLine | undefined {
  const line = text.trim();
  if (line === '' || /^[;#]/.test(line)) return { kind: 'comment' };
  const section = /^\[([^\];#\\"]+)\]\s*([;#].*)?$/.exec(line)?.[1]?.trim();
  if (section) return { kind: 'section', name: section.toLowerCase() };
  const equals = line.indexOf('=');
  if (equals < 1) return undefined;
  const name = line.slice(0, equals).trim().toLowerCase();
  return { kind: 'key', name, ...splitValue(line.slice(equals + 1)) };
}

function splitValue(raw: string): { value: string; comment: string } {
  const quoted = /^(?:"(.*?)"|'(.*?)'|“(.*?)”|‘(.*?)’)(\s+[;#].*)?$/s.exec(raw.trim());
  if (quoted)
    return { value: quoted[1] ?? quoted[2] ?? quoted[3] ?? quoted[4] ?? '', comment: quoted[5] ?? '' };
  const value = raw.replace(/\s[;#](\s.*)?$/s, '').trimEnd();
  return { value: value.trim(), comment: raw.slice(value.length) };
}
