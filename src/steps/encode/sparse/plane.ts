/*
 * Quantisers are 4 + 6 * shift, so one row of the standard's scaling tables serves for all.
 * The tables below follow the zigzag order of a block's levels.
 */
const ZIGZAG = Uint8Array.of(0, 1, 4, 8, 5, 2, 3, 6, 9, 12, 13, 10, 7, 11, 14, 15);
const oddAxes = (place: number): number => (place & 1) + ((place >> 2) & 1);
const DIVIDE = Int32Array.from(ZIGZAG, (place) => [8192, 5243, 3355][oddAxes(place)]!);
const MULTIPLY = Int32Array.from(ZIGZAG, (place) => [16, 20, 25][oddAxes(place)]!);
/** Two fifths of a step. Less than a half saves bits where little is lost. */
const ROUNDING = 13_107;

const work = new Int32Array(16);

export function quantiserOf(shift: number): number {
  return 4 + 6 * shift;
}

/** Luma or one of the two chromas of an NV12 picture, as blocks of 4x4 samples, numbered row by row. */
export class Plane {
  /** How many levels each block has in this frame. */
  readonly counts: Uint8Array;
  /** The sum of squares by which `shown` differs from `wanted`. */
  error = 0;
  private readonly errors: Int32Array;
  /** For each block of the macroblock in hand: whether its prediction left nothing to code. */
  private readonly exact = new Uint8Array(16);

  constructor(
    private readonly wanted: Uint8Array,
    /** What a decoder has. */
    private readonly shown: Uint8Array,
    /** Bytes from row to row, and from sample to sample. */
    private readonly stride: number,
    private readonly step: number,
    readonly across: number,
    down: number,
  ) {
    this.counts = new Uint8Array(across * down);
    this.errors = new Int32Array(across * down);
  }

  /** The mean count of the blocks to the left and above, which chooses the code table. */
  context(block: number): number {
    const { counts, across } = this;
    if (block < across) return block === 0 ? 0 : counts[block - 1]!;
    if (block % across === 0) return counts[block - across]!;
    return (counts[block - 1]! + counts[block - across]! + 1) >> 1;
  }

  /** Notes how many of `length` levels from `first` are not zero. */
  count(block: number, levels: Int32Array, first: number, length: number): number {
    let count = 0;
    for (let i = first; i < first + length; i++) if (levels[i] !== 0) count++;
    return (this.counts[block] = count);
  }

  /** Notes that a block went out sample by sample. */
  setRaw(block: number): void {
    this.counts[block] = 16;
    this.setError(block, 0);
  }

  setError(block: number, error: number): void {
    this.error += error - this.errors[block]!;
    this.errors[block] = error;
  }

  /** Fills 16 `levels` from `first` for the block whose corner is byte `at`. Gives its unquantised DC. */
  quantise(at: number, shift: number, levels: Int32Array, first: number): number {
    const { wanted, shown, stride, step } = this;
    let any = 0;
    for (let i = 0; i < 16; i += 4, at += stride) {
      const a = wanted[at]! - shown[at]!;
      const b = wanted[at + step]! - shown[at + step]!;
      const c = wanted[at + 2 * step]! - shown[at + 2 * step]!;
      const d = wanted[at + 3 * step]! - shown[at + 3 * step]!;
      any |= a | b | c | d;
      forward(i, 1, a, b, c, d);
    }
    this.exact[first >> 4] = any === 0 ? 1 : 0;
    if (any === 0) {
      for (let i = 0; i < 16; i++) levels[first + i] = 0;
      return 0;
    }
    for (let i = 0; i < 4; i++) forward(i, 4, work[i]!, work[i + 4]!, work[i + 8]!, work[i + 12]!);
    for (let i = 0; i < 16; i++) levels[first + i] = divide(work[ZIGZAG[i]!]!, DIVIDE[i]!, shift);
    return work[0]!;
  }

  /** Adds levels to `shown` as a decoder will. `dc` is the first of them, already scaled. */
  reconstruct(block: number, at: number, shift: number, levels: Int32Array, first: number, dc: number): void {
    if (dc === 0 && this.exact[first >> 4]) return this.setError(block, 0);
    const { wanted, shown, stride, step } = this;
    work[0] = dc + 32;
    for (let i = 1; i < 16; i++) work[ZIGZAG[i]!] = Math.imul(levels[first + i]!, MULTIPLY[i]!) << shift;
    for (let i = 0; i < 16; i += 4) inverse(i, 1);
    for (let i = 0; i < 4; i++) inverse(i, 4);
    let error = 0;
    for (let row = 0; row < 16; row += 4, at += stride) {
      for (let i = row, to = at; i < row + 4; i++, to += step) {
        const sample = Math.max(0, Math.min(255, shown[to]! + (work[i]! >> 6)));
        const wrong = sample - wanted[to]!;
        shown[to] = sample;
        error += Math.imul(wrong, wrong);
      }
    }
    this.setError(block, error);
  }
}

export function divide(value: number, factor: number, shift: number): number {
  // Without a branch, since signs are as good as random.
  const sign = value >> 31;
  const level = (Math.imul((value ^ sign) - sign, factor) + (ROUNDING << shift)) >> (15 + shift);
  return (level ^ sign) - sign;
}

function forward(at: number, step: number, a: number, b: number, c: number, d: number): void {
  work[at] = a + b + c + d;
  work[at + step] = 2 * (a - d) + b - c;
  work[at + 2 * step] = a - b - c + d;
  work[at + 3 * step] = a - d - 2 * (b - c);
}

function inverse(at: number, step: number): void {
  const sum = work[at]! + work[at + 2 * step]!;
  const difference = work[at]! - work[at + 2 * step]!;
  const inner = (work[at + step]! >> 1) - work[at + 3 * step]!;
  const outer = work[at + step]! + (work[at + 3 * step]! >> 1);
  work[at] = sum + outer;
  work[at + step] = difference + inner;
  work[at + 2 * step] = difference - inner;
  work[at + 3 * step] = sum - outer;
}
