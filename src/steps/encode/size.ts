/** About 16 Mbit/s: what a picture may take on average, which a phone can still load as it plays. */
export const BYTES_PER_SECOND = 2e6;

/** A clip at that rate has at least these seconds in 40 MB, and a limit on bytes cuts no copy shorter. */
export const MIN_SECONDS = 18;

/** X's minimum. */
export const SOUND_KILOBITS = 128;

/** With its share of the index, and room for the coder to overshoot. */
const BYTES_PER_KILOBIT = 140;
const INDEX_BYTES = { perFrame: 32, fixed: 2500 };

/** The most that an MP4 takes beside its picture: the index, and the sound at so many kilobits a second. */
export function overheadBytes(frames: number, seconds: number, kilobits: number): number {
  return INDEX_BYTES.fixed + INDEX_BYTES.perFrame * frames + kilobits * BYTES_PER_KILOBIT * seconds;
}
