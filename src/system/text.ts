import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

/**
 * Decodes a file that a person wrote, in any encoding that a release has accepted: UTF-8, UTF-16 or Windows-1252.
 * Each run of non-ASCII bytes is decoded separately, because `dotscr init` writes UTF-8 into a Windows-1252 file
 * when that code page lacks a character.
 */
export function decodeText(bytes: Buffer): string {
  return (
    decodeUnicode(bytes) ??
    bytes.toString('latin1').replace(/[\x80-\xff]+/g, (run) => {
      const part = Buffer.from(run, 'latin1');
      return isUtf8(part) ? part.toString('utf8') : decode1252(part);
    })
  );
}

/** Decodes a file that `unicodeEncodingOf` recognises, and returns `undefined` for any other. */
export function decodeUnicode(bytes: Buffer): string | undefined {
  const encoding = unicodeEncodingOf(bytes);
  return encoding && new TextDecoder(encoding).decode(bytes);
}

/** The encoding that a file declares with a BOM, or reveals by the zero bytes that UTF-16 gives ASCII text. */
export function unicodeEncodingOf([a, b, c, d]: Buffer): string | undefined {
  if (a === 0xef && b === 0xbb && c === 0xbf) return 'utf-8';
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return 'utf-16be';
  return undefined;
}

/** Node 20's TextDecoder cannot be used here: it reads this code page as Latin-1. */
export function decode1252(bytes: Buffer): string {
  return iconv.decode(bytes, 'windows-1252');
}

/** A character that the code page lacks becomes "?", as it does in Windows. */
export function encode1252(text: string): Buffer {
  return iconv.encode(text, 'windows-1252');
}

/** The first character that Windows-1252 cannot represent, if there is one. */
export function firstOutside1252(text: string): string | undefined {
  const roundTrip = decode1252(encode1252(text));
  return Array.from(text).find((character, index) => character !== roundTrip[index]);
}

/** Splits at CRLF, LF or CR, and drops the end-of-file character that DOS editors append. */
export function splitLines(text: string): string[] {
  let end = text.length;
  while (text[end - 1] === '\x1a') end--;
  const lines = text.slice(0, end).split(/\r\r\n|\r\n|\n|\r/);
  if (lines.at(-1) === '') lines.pop();
  return lines;
}
