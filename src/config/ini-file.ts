import { parse } from 'ini';
import { UsageError } from '../system/errors.js';
import { splitLines } from '../system/text.js';

/** Sections and keys in lower case, each key with every value that it was given. */
export type RawSections = Map<string, Map<string, string[]>>;

/** Parses `dotscr.ini`. An error gives a line's number and never its text, which may be a secret. */
export function parseIniFile(text: string, file: string): RawSections {
  const lines = splitLines(text).map((line, index) => protect(line.trim(), `${file}, line ${index + 1}`));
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
function protect(line: string, place: string): string {
  if (line === '' || /^[;#]/.test(line)) return '';
  const section = /^\[([^\];#\\"']+)\]\s*([;#].*)?$/.exec(line)?.[1]?.trim();
  if (section) return `[${section.toLowerCase().replaceAll('.', '\\.')}]`;
  const equals = line.indexOf('=');
  if (equals < 1) throw new UsageError(`${place}: expected "key = value", a [section] or a comment.`);
  const key = line.slice(0, equals).trim().toLowerCase();
  return `${quote(`${key}[]`)}=${quote(valueOf(line.slice(equals + 1)))}`;
}

function valueOf(raw: string): string {
  const quoted = /^(?:"(.*?)"|'(.*?)'|“(.*?)”|‘(.*?)’)(?:\s+[;#].*)?$/s.exec(raw.trim());
  if (quoted) return quoted[1] ?? quoted[2] ?? quoted[3] ?? quoted[4] ?? '';
  return raw.replace(/\s[;#](\s.*)?$/s, '').trim();
}

function quote(text: string): string {
  // JSON leaves these two line separators as they are, and the package's pattern stops at them.
  return JSON.stringify(text).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029');
}
