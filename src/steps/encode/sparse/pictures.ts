import type { Size } from '../canvas.js';

/** Ways to predict from the neighbours, by their numbers for luma. DC serves only where there are none. */
export const FROM_ABOVE = 0;
const FROM_LEFT = 1;
export const DC = 2;
export const EXACT = 4;

const GREY = 0x80808080 | 0;

/**
 * The NV12 picture that is wanted and the one that a decoder has, handled four bytes at a time. An area is
 * given by its first byte.
 */
export class Pictures {
  readonly shown: Uint8Array;
  readonly stride: number;
  private readonly wantedWords: Int32Array;
  private readonly shownWords: Int32Array;
  private readonly pitch: number;

  constructor(
    readonly wanted: Uint8Array,
    { width }: Size,
  ) {
    this.shown = new Uint8Array(wanted.length);
    this.wantedWords = new Int32Array(wanted.buffer);
    this.shownWords = new Int32Array(this.shown.buffer);
    this.stride = width;
    this.pitch = width / 4;
  }

  /** Whether the wanted luma block is of one brightness. */
  isFlat(at: number): boolean {
    const { wantedWords: words, pitch } = this;
    const i = at >> 2;
    const row = Math.imul(words[i]! & 255, 0x01010101);
    return (
      words[i] === row &&
      words[i + pitch] === row &&
      words[i + 2 * pitch] === row &&
      words[i + 3 * pitch] === row
    );
  }

  /** Predicts a luma block from above if that is exact, as it is for most, and says whether it did. */
  continuesAbove(at: number): boolean {
    const { wantedWords: wanted, shownWords: shown, pitch } = this;
    const i = at >> 2;
    const row = shown[i - pitch]!;
    if (wanted[i] !== row || wanted[i + pitch] !== row) return false;
    if (wanted[i + 2 * pitch] !== row || wanted[i + 3 * pitch] !== row) return false;
    shown[i] = shown[i + pitch] = shown[i + 2 * pitch] = shown[i + 3 * pitch] = row;
    return true;
  }

  /** Predicts an area in the best way that its place allows. Gives the mode, plus `EXACT` if it is. */
  predictBest(at: number, words: number, rows: number, atLeft: boolean, atTop: boolean): number {
    const mode = !atTop ? FROM_ABOVE : atLeft ? DC : FROM_LEFT;
    const misses = this.predict(at, words, rows, mode);
    if (misses === 0) return mode + EXACT;
    if (atLeft || atTop) return mode;
    const fromLeft = this.predict(at, words, rows, FROM_LEFT);
    if (fromLeft < misses) return fromLeft === 0 ? FROM_LEFT + EXACT : FROM_LEFT;
    this.predict(at, words, rows, mode);
    return mode;
  }

  /**
   * Predicts a luma block (1 word by 4 rows) or a macroblock's chroma (4 by 8). Gives roughly how many
   * samples that gets wrong; with 0 it is exact.
   */
  private predict(at: number, words: number, rows: number, mode: number): number {
    const { wantedWords: wanted, shownWords: shown, pitch } = this;
    let misses = 0;
    for (let first = at >> 2; rows > 0; rows--, first += pitch) {
      const left = mode === FROM_LEFT ? shown[first - 1]! : GREY;
      const spread = words === 1 ? Math.imul(left >>> 24, 0x01010101) : Math.imul(left >>> 16, 0x00010001);
      for (let i = first; i < first + words; i++) {
        const wrong = wanted[i]! ^ (shown[i] = mode === FROM_ABOVE ? shown[i - pitch]! : spread);
        if (wrong !== 0) misses += wrong << 16 !== 0 && wrong >> 16 !== 0 ? 2 : 1;
      }
    }
    return misses;
  }
}
