import type { Window } from './window.js';

const MAX_RUN = 32;

/** KWAJ's method 3: runs of literals and matches, in five Huffman codes whose lengths come first. */
export function expandLzh(data: Buffer, window: Window): void {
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

/** Codes are given out in order of length, and within one length in order of symbol. */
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

/** Highest bit first. The data has no mark at its end, so zeros follow it. */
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
