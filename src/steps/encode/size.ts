/** The video's maximum average bitrate. It is 16 Mbit/s, which a phone can still download while it plays. */
export const BYTES_PER_SECOND = 2e6;

/**
 * At `BYTES_PER_SECOND`, 40 MB hold at least this many seconds of a clip. A copy is not cut shorter than this to meet
 * a destination's size limit.
 */
export const MIN_SECONDS = 18;

/** The sound's bitrate in kbit/s. X asks for at least this much. */
export const SOUND_KILOBITS = 128;

/**
 * A kilobit of sound is 125 bytes. The other 15 allow for its entries in the MP4's index, and for the encoder
 * exceeding its bitrate.
 */
const BYTES_PER_KILOBIT = 140;
const INDEX_BYTES = { perFrame: 32, fixed: 2500 };

/** An upper bound on the bytes of an MP4 that are not video: its index, and its sound at `kilobits` a second. */
export function overheadBytes(frames: number, seconds: number, kilobits: number): number {
  return INDEX_BYTES.fixed + INDEX_BYTES.perFrame * frames + kilobits * BYTES_PER_KILOBIT * seconds;
}
