import { inflateRawSync } from 'node:zlib';

/** The header of a file packed by Microsoft's COMPRESS.EXE: SZDD or KWAJ. 7-Zip reads only the first. */
export interface PackedHeader {
  /** KWAJ numbers its compression methods. SZDD has only one. */
  method: number | 'szdd';
  dataAt: number;
  /** The unpacked size, if the header gives it. */
  size?: number;
  /** KWAJ may store the original file extension. SZDD stores at most its last character. */
  ending?: string;
  lastCharacter?: string;
}

const HAS = { size: 1, word: 2, block: 4, name: 8, ending: 16 };
const WINDOW_BYTES = 4096;
const BLANK = 0x20;
const MAX_RUN = 32;
const DEFLATE_BLOCK = 32_768;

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

/**
 * A match gives an absolute position in a 4096-byte ring buffer. Writing starts `lead` bytes before the
 * ring's end.
 */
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

/** Each block is a length, the signature "CK" and deflated data, which may refer back to the previous block. */
function expandDeflate(data: Buffer, window: Window): void {
  for (let at = 0; at < data.length && !window.full;) {
    const length = data.readUInt16LE(at);
    if (length === 0) return;
    const dictionary = window.length > 0 ? window.bytes.subarray(-DEFLATE_BLOCK) : undefined;
    const block = data.subarray(at + 4, at + 2 + length);
    for (const byte of inflateRawSync(block, { dictionary, maxOutputLength: DEFLATE_BLOCK }))
      window.put(byte);
    at += 2 + length;
  }
}

/** KWAJ's method 3: runs of literals and matches, in five Huffman codes whose lengths come first. */
function expandLzh(data: Buffer, window: Window): void {
  const bits = new Bits(data);
  const kinds = Array.from({ length: 6 }, () => bits.read(4));
  const [match, matchAfterRun, run, distance, literal] = [16, 16, 32, 64, 256].map((symbols, index) =>
    decoder(codeLengths(bits, kinds[index]!, symbols), bits),
  ) as [Decoder, Decoder, Decoder, Decoder, Decoder];

  let afterRun = false;
  while (!bits.exhausted && !window.full) {
    const length: number = (afterRun ? matchAfterRun : match)();
    if (length > 0) {
      const back = (distance() << 6) | bits.read(6);
      if (!bits.exhausted) window.repeat(back, length + 2);
      afterRun = false;
      continue;
    }
    const count = run() + 1;
    afterRun = count < MAX_RUN;
    for (let i = 0; i < count; i++) {
      const byte = literal();
      if (!bits.exhausted) window.put(byte);
    }
  }
}

type Decoder = () => number;

function codeLengths(bits: Bits, kind: number, symbols: number): number[] {
  if (kind > 3) throw new RangeError('no such table');
  let last = 0;
  return Array.from({ length: symbols }, (_, index) => {
    if (kind === 0) return Math.log2(symbols);
    if (kind === 3 || index === 0) return (last = bits.read(4));
    if (kind === 1) return (last = !bits.read(1) ? last : !bits.read(1) ? last + 1 : bits.read(4));
    const step = bits.read(2);
    return (last = step === 3 ? bits.read(4) : last + step - 1);
  });
}

/** Decodes a canonical Huffman code: codes are assigned in order of length, and then in order of symbol. */
function decoder(lengths: number[], bits: Bits): Decoder {
  const byLength = Array.from({ length: 16 }, (_, index) =>
    lengths.flatMap((length, symbol) => (length === index + 1 ? symbol : [])),
  );
  return () => {
    let code = 0;
    for (const symbols of byLength) {
      code = code * 2 + bits.read(1);
      if (code < symbols.length) return symbols[code]!;
      code -= symbols.length;
    }
    if (bits.exhausted) return 0;
    throw new RangeError('no such code');
  };
}

/** Reads bits, most significant first. The data has no end marker, so reading past its end gives zeros. */
class Bits {
  private at = 0;

  constructor(private readonly data: Buffer) {}

  get exhausted(): boolean {
    return this.at > this.data.length * 8;
  }

  read(count: number): number {
    let value = 0;
    for (const end = this.at + count; this.at < end; this.at++) {
      value = (value << 1) | (((this.data[this.at >> 3] ?? 0) >> (7 - (this.at & 7))) & 1);
    }
    return value;
  }
}

/**
 * The output, of at most `maxBytes`. A match copies from its last 4096 bytes, or gets spaces from before its
 * start.
 */
class Window {
  length = 0;
  private readonly buffer: Buffer;

  constructor(maxBytes: number) {
    this.buffer = Buffer.allocUnsafe(maxBytes);
  }

  get full(): boolean {
    return this.length === this.buffer.length;
  }

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  put(byte: number): void {
    if (!this.full) this.buffer[this.length++] = byte;
  }

  repeat(back: number, count: number): void {
    const distance = back & (WINDOW_BYTES - 1) || WINDOW_BYTES;
    for (let i = 0; i < count; i++) this.put(this.buffer[this.length - distance] ?? BLANK);
  }
}
