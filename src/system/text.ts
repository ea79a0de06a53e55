import { isUtf8 } from 'node:buffer';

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

// Windows-1252's bytes 0x80 to 0x9F. The five that it leaves undefined map to themselves, so that any file
// survives a round trip; iconv-lite turns them into "?", and Node 20's TextDecoder reads Latin-1 instead.
const HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function decode1252(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[\x80-\x9f]/g, (c) => HIGH.charAt(c.charCodeAt(0) - 0x80));
}

/** A character that the code page lacks becomes "?", as it does in Windows. */
export function encode1252(text: string): Buffer {
  return Buffer.from(Array.from(text, (character) => byteOf(character) ?? 0x3f));
}

export function firstOutside1252(text: string): string | undefined {
  return Array.from(text).find((character) => byteOf(character) === undefined);
}

function byteOf(character: string): number | undefined {
  const code = character.charCodeAt(0);
  if (code < 0x80 || (code >= 0xa0 && code <= 0xff)) return code;
  const index = HIGH.indexOf(character);
  return index < 0 ? undefined : 0x80 + index;
}
