import type { BitWriter } from './bits.js';
import { RUNS, TOKENS, TOTAL_DC_ZEROS, TOTAL_ZEROS } from './tables.js';

/** The context of a block of chroma DC levels. */
export const CHROMA_DC = -1;

const places = new Int32Array(16);

/**
 * Writes `length` levels from `first` as H.264's clause 9.2 says. `context` is how many levels the
 * neighbouring blocks have.
 */
export function writeLevels(
  bits: BitWriter,
  levels: Int32Array,
  first: number,
  length: number,
  context: number,
): void {
  let count = 0;
  for (let at = first + length - 1; at >= first; at--) if (levels[at] !== 0) places[count++] = at;
  let ones = 0;
  while (ones < 3 && ones < count && Math.abs(levels[places[ones]!]!) === 1) ones++;
  const column = context === CHROMA_DC ? 4 : context < 2 ? 0 : context < 4 ? 1 : context < 8 ? 2 : 3;
  bits.code(TOKENS[column]![count * 4 + ones]!);
  if (count === 0) return;

  for (let i = 0; i < ones; i++) bits.put(levels[places[i]!]! < 0 ? 1 : 0, 1);
  let suffix = count > 10 && ones < 3 ? 1 : 0;
  for (let i = ones; i < count; i++) {
    const level = levels[places[i]!]!;
    const cannotBeOne = i === ones && ones < 3;
    writeLevel(bits, (level > 0 ? 2 * level - 2 : -2 * level - 1) - (cannotBeOne ? 2 : 0), suffix);
    if (suffix === 0) suffix = 1;
    if (suffix < 6 && Math.abs(level) > 3 << (suffix - 1)) suffix++;
  }

  let zeros = places[0]! - first + 1 - count;
  if (count < length) bits.code((context === CHROMA_DC ? TOTAL_DC_ZEROS : TOTAL_ZEROS)[count - 1]![zeros]!);
  for (let i = 1; i < count && zeros > 0; i++) {
    const run = places[i - 1]! - places[i]! - 1;
    bits.code(RUNS[Math.min(zeros, 7) - 1]![run]!);
    zeros -= run;
  }
}

/** The escape reaches a level of 2063, and 8-bit samples at our finest quantiser give at most 2040. */
function writeLevel(bits: BitWriter, code: number, suffix: number): void {
  const escape = suffix === 0 ? 30 : 15 << suffix;
  if (code >= escape) {
    bits.put(1, 16);
    bits.put(code - escape, 12);
  } else if (suffix === 0 && code >= 14) {
    bits.put(16 + code - 14, 19);
  } else {
    bits.put((1 << suffix) | (code & ((1 << suffix) - 1)), (code >> suffix) + 1 + suffix);
  }
}
