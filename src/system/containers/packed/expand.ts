import { inflateRawSync } from 'node:zlib';
import { expandLzh } from './lzh.js';
import { Window, WINDOW_BYTES } from './window.js';

/** The header of a file packed by Microsoft's COMPRESS.EXE: SZDD or KWAJ. 7-Zip reads only the first. */
export interface PackedHeader {
  /** KWAJ's number for it; SZDD has only one. */
  method: number | 'szdd';
  dataAt: number;
  /** Unpacked, if the header says. */
  size?: number;
  /** The ending that the file had, or only the last character of it. */
  ending?: string;
  lastCharacter?: string;
}

const HAS = { size: 1, word: 2, block: 4, name: 8, ending: 16 };

export function packedHeader(head: Buffer): PackedHeader | undefined {
  const magic = head.length >= 14 && head.toString('latin1', 0, 8);
  if (magic === "SZDD\x88\xf0'3") {
    const lastCharacter = head[9] ? head.toString('latin1', 9, 10) : undefined;
    return { method: 'szdd', dataAt: 14, size: head.readUInt32LE(10), lastCharacter };
  }
  if (magic !== "KWAJ\x88\xf0'\xd1") return undefined;
  const header: PackedHeader = { method: head.readUInt16LE(8), dataAt: head.readUInt16LE(10) };
  const flags = head.readUInt16LE(12);
  const fields = Buffer.concat([head.subarray(14, header.dataAt), Buffer.alloc(8)]);
  let at = 0;
  if (flags & HAS.size) [header.size, at] = [fields.readUInt32LE(0), 4];
  if (flags & HAS.word) at += 2;
  if (flags & HAS.block) at += 2 + fields.readUInt16LE(at);
  const texts = fields.toString('latin1', at).split('\0');
  if (flags & HAS.ending) header.ending = texts[flags & HAS.name ? 1 : 0];
  return header;
}

/** Undefined if the data is damaged, or would take `maxBytes` bytes or more where the header gives no size. */
export function expand(
  file: Buffer,
  { method, dataAt, size }: PackedHeader,
  maxBytes: number,
): Buffer | undefined {
  const data = file.subarray(dataAt);
  const window = new Window(size ?? maxBytes);
  try {
    if (method === 0 || method === 1) for (const byte of data) window.put(method ? byte ^ 0xff : byte);
    else if (method === 'szdd' || method === 2) expandLzss(data, window, method === 2 ? 18 : 16);
    else if (method === 3) expandLzh(data, window);
    else if (method === 4) expandDeflate(data, window);
    else return undefined;
  } catch {
    return undefined;
  }
  return window.full === (size !== undefined) ? window.bytes : undefined;
}

/** A match names its place in a ring, in which the output began `lead` bytes before the end. */
function expandLzss(data: Buffer, window: Window, lead: number): void {
  for (let at = 0; at < data.length && !window.full;) {
    const literals = data[at++]!;
    for (let bit = 0; bit < 8 && at < data.length; bit++) {
      const first = data[at++]!;
      if ((literals >> bit) & 1) {
        window.put(first);
        continue;
      }
      const second = data.readUInt8(at++);
      const place = first | ((second & 0xf0) << 4);
      window.repeat(WINDOW_BYTES - lead + window.length - place, (second & 0x0f) + 3);
    }
  }
}

/** Blocks of a length, "CK" and deflated data, which may refer to the block before. */
function expandDeflate(data: Buffer, window: Window): void {
  const BLOCK = 32_768;
  for (
    let at = 0, length;
    !window.full && at < data.length && (length = data.readUInt16LE(at));
    at += 2 + length
  ) {
    const before = window.length > 0 ? { dictionary: window.bytes.subarray(-BLOCK) } : {};
    const block = inflateRawSync(data.subarray(at + 4, at + 2 + length), {
      ...before,
      maxOutputLength: BLOCK,
    });
    for (const byte of block) window.put(byte);
  }
}
