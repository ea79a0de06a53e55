import { isUtf8 } from 'node:buffer';
import { UsageError } from '../system/errors.js';
import { decodeText, encode1252, unicodeEncodingOf } from '../system/text.js';
import { parseLine } from './ini-file.js';

/** Names are in lower case. A `value` of undefined turns the key's line into a comment. */
export interface IniEdit {
  section: string;
  key: string;
  value: string | undefined;
}

/** `raw` has one character for each code unit of the file, so an untouched line is written back exactly. */
interface FileLine {
  raw: string;
  end: string;
}

interface TextEncoding {
  read(bytes: Buffer): string;
  write(raw: string): Buffer;
  decode(raw: string): string;
  encode(text: string): string;
}

const QUOTES = [
  ['', ''],
  ['"', '"'],
  ["'", "'"],
  ['“', '”'],
];

/** Sets keys in the bytes of a `dotscr.ini`. Its comments, other lines, encoding and line ends stay as they are. */
export function editIni(bytes: Buffer, edits: IniEdit[]): Buffer {
  const encoding = encodingOf(bytes);
  const whole = encoding.read(bytes);
  let length = whole.length;
  // DOS editors append an end-of-file character, which has to stay last.
  while (whole[length - 1] === '\x1a') length--;
  const lines = [...whole.slice(0, length).matchAll(/([^\r\n]*)(\r\r\n|\r\n|\n|\r|$)/g)]
    .filter(([all]) => all)
    .map(([, raw = '', end = '']) => ({ raw, end }));
  for (const edit of edits) apply(edit, lines, encoding);
  return encoding.write(lines.map(({ raw, end }) => raw + end).join('') + whole.slice(length));
}

function apply({ section, key, value }: IniEdit, lines: FileLine[], { decode, encode }: TextEncoding): void {
  let current: string | undefined;
  let lastOfSection = -1;
  let found = false;
  for (const [index, line] of lines.entries()) {
    const text = decode(line.raw);
    const parsed = parseLine(text);
    if (parsed?.kind === 'section') current = parsed.name;
    if (current !== section || parsed?.kind === 'comment') continue;
    lastOfSection = index;
    if (parsed?.kind !== 'key' || parsed.name !== key) continue;
    found = true;
    const start = text.slice(0, text.indexOf('=') + 1);
    if (value === undefined) line.raw = `; ${line.raw}`;
    else if (value !== parsed.value) line.raw = encode(keyLine(start, value, parsed.comment));
  }
  if (found || value === undefined) return;

  const added = [encode(keyLine(`${key} =`, value, ''))];
  if (lastOfSection < 0)
    added.unshift(...(decode(lines.at(-1)?.raw ?? '').trim() ? [''] : []), `[${section}]`);
  const after = lastOfSection < 0 ? lines.length - 1 : lastOfSection;
  const end = lines[after]?.end || lines[0]?.end || '\n';
  if (lines[after]) lines[after].end = end;
  lines.splice(after + 1, 0, ...added.map((raw) => ({ raw, end })));
}

/** Quotes the value only if the parser would not read it back unchanged without quotes. */
function keyLine(start: string, value: string, comment: string): string {
  const line = QUOTES.map(([open, close]) => `${start} ${open}${value}${close}${comment}`).find((text) => {
    const parsed = parseLine(text);
    return parsed?.kind === 'key' && parsed.value === value && parsed.comment.trim() === comment.trim();
  });
  if (line && !/\p{Cc}/u.test(value)) return line;
  throw new UsageError(
    `Cannot write "${start.trim()} ...": the value has a control character, or too many kinds of quotes.`,
  );
}

function encodingOf(bytes: Buffer): TextEncoding {
  const marked = unicodeEncodingOf(bytes);
  if (marked?.startsWith('utf-16')) {
    const inOrder = (units: Buffer): Buffer => (marked === 'utf-16be' ? Buffer.from(units).swap16() : units);
    return {
      read: (all) => inOrder(all.subarray(0, all.length & ~1)).toString('utf16le'),
      write: (raw) => inOrder(Buffer.from(raw, 'utf16le')),
      decode: (raw) => raw,
      encode: (text) => text,
    };
  }
  const isUnicode = marked !== undefined || isUtf8(bytes);
  return {
    read: (all) => all.toString('latin1'),
    write: (raw) => Buffer.from(raw, 'latin1'),
    decode: (raw) => decodeText(Buffer.from(raw, 'latin1')),
    encode(text) {
      // In a Windows-1252 file, text that this code page cannot hold is written as UTF-8, which the reader also
      // accepts.
      const legacy = !isUnicode && decodeText(encode1252(text)) === text;
      return (legacy ? encode1252(text) : Buffer.from(text)).toString('latin1');
    },
  };
}
