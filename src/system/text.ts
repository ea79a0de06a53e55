import { isUtf8 } from 'node:buffer';
import { decode1252 } from './windows-1252.js';

/** Decodes a file that a person wrote: UTF-8 or UTF-16, with or without a BOM. Other bytes are Windows-1252. */
export function decodeText(bytes: Buffer): string {
  return decodeUnicode(bytes) ?? (isUtf8(bytes) ? bytes.toString('utf8') : decodeMixed(bytes));
}

/** The text of a file that shows its Unicode encoding by a BOM or by UTF-16's zero bytes. */
export function decodeUnicode(bytes: Buffer): string | undefined {
  const encoding = unicodeEncodingOf(bytes);
  return encoding && new TextDecoder(encoding).decode(bytes);
}

/** Splits at CRLF, LF or CR, and drops the end-of-file character that DOS editors append. */
export function splitLines(text: string): string[] {
  let end = text.length;
  while (text[end - 1] === '\x1a') end--;
  const lines = text.slice(0, end).split(/\r\r\n|\r\n|\n|\r/);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** One letter pasted from an old file must not garble the UTF-8 around it, so each run is decoded alone. */
function decodeMixed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
    const part = Buffer.from(run, 'latin1');
    return isUtf8(part) ? part.toString('utf8') : decode1252(part);
  });
}

export function unicodeEncodingOf([a, b, c, d]: Buffer): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}
