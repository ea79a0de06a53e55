import { crc32 } from 'node:zlib';
import type { Frame } from '../../emulator/frame.js';

const BANDS = 8;
const KEPT = 48;
const DIGITS = 8;
/** Two clips that have this share of their pictures in common look the same, even if one runs a little later. */
const SAME = 0.6;

/**
 * Sums up which pictures a recording has, whenever they come. It takes a checksum of each band of the screen that
 * changes, and keeps the smallest of them, which are a fair sample of all (MinHash). The palette is left out,
 * since the desktop's theme leaves colours in it that the saver never shows.
 */
export class Fingerprint {
  private smallest: number[] = [];

  frame({ pixels, changedRows, width, height }: Frame): void {
    const rows = Math.ceil(height / BANDS);
    for (let top = 0; top < height; top += rows) {
      if (!changedRows.subarray(top, top + rows).includes(1)) continue;
      const sum = crc32(pixels.subarray(top * width, (top + rows) * width), top);
      if (sum < (this.smallest[KEPT - 1] ?? Infinity)) this.smallest = smallestOf([...this.smallest, sum]);
    }
  }

  /** As it is stored in `run.json`. */
  toString(): string {
    return this.smallest.map((sum) => sum.toString(16).padStart(DIGITS, '0')).join('');
  }
}

export function areAlike(one: string, other: string): boolean {
  const [a, b] = [sumsIn(one), sumsIn(other)];
  const sample = smallestOf([...a, ...b]);
  const common = sample.filter((sum) => a.includes(sum) && b.includes(sum));
  return common.length > SAME * sample.length;
}

function sumsIn(fingerprint: string): number[] {
  return (fingerprint.match(new RegExp(`.{${DIGITS}}`, 'g')) ?? []).map((digits) => parseInt(digits, 16));
}

function smallestOf(sums: number[]): number[] {
  return [...new Set(sums)].sort((a, b) => a - b).slice(0, KEPT);
}
