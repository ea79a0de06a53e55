import { crc32 } from 'node:zlib';
import type { Frame } from '../../emulator/frame.js';

const BANDS = 8;
const SAMPLE_SIZE = 48;
const DIGITS = 8;
/** Two clips look the same if they have more than this share of their checksums in common. */
const MAX_OVERLAP = 0.6;

/**
 * Detects clips that repeat each other. This is a MinHash of a recording's pictures, so it ignores their order and
 * timing: each horizontal band of the screen gets a checksum when it changes, and the smallest checksums are kept.
 * The palette is not hashed, since it also holds colours of the desktop's theme that the saver never shows.
 */
export class Fingerprint {
  private smallest: number[] = [];

  frame({ pixels, changedRows, width, height }: Frame): void {
    const rows = Math.ceil(height / BANDS);
    for (let top = 0; top < height; top += rows) {
      if (!changedRows.subarray(top, top + rows).includes(1)) continue;
      const sum = crc32(pixels.subarray(top * width, (top + rows) * width), top);
      if (sum < (this.smallest[SAMPLE_SIZE - 1] ?? Infinity))
        this.smallest = smallestOf([...this.smallest, sum]);
    }
  }

  /** As it is stored in `run.json`. */
  toString(): string {
    return this.smallest.map((sum) => sum.toString(16).padStart(DIGITS, '0')).join('');
  }
}

export function areAlike(one: string, other: string): boolean {
  const [a, b] = [parseChecksums(one), parseChecksums(other)];
  const sample = smallestOf([...a, ...b]);
  const common = sample.filter((sum) => a.includes(sum) && b.includes(sum));
  return common.length > MAX_OVERLAP * sample.length;
}

function parseChecksums(fingerprint: string): number[] {
  return (fingerprint.match(new RegExp(`.{${DIGITS}}`, 'g')) ?? []).map((digits) => parseInt(digits, 16));
}

function smallestOf(sums: number[]): number[] {
  return [...new Set(sums)].sort((a, b) => a - b).slice(0, SAMPLE_SIZE);
}
