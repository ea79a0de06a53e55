import { FRAME_RATE } from '../../emulator/frame.js';
import { BYTES_PER_SECOND } from './size.js';

const BYTES_PER_FRAME = BYTES_PER_SECOND / FRAME_RATE;
/**
 * How many bytes the stream may have used beyond its bitrate. Below `free`, every frame is kept. Above it, frames are
 * dropped so that the excess levels off at `settled`.
 */
const AHEAD = { free: 1e6, settled: 2e6 };
const RECENT_FRAMES = 8;

/**
 * Chooses the frames to leave out, so that a stream stays within its bitrate. A frame's size is known only some frames
 * later, so dropping frames whenever the stream is over its bitrate would drop them in bunches. Instead, frames are
 * spaced evenly, according to the size of the recent ones.
 */
export class RateLimiter {
  private ahead = 0;
  private lastCoded = 0;
  private sizes: number[] = [];
  /** Counted in frames. The next frame may be encoded once the credit has reached 1. */
  private credit = 1;
  private lastAsked = 0;
  private admitted: number[] = [];

  /** Whether a new picture may be encoded as this frame. If it returns true, the caller must encode that picture. */
  admit(number: number): boolean {
    const share = this.shareToKeep(number);
    this.credit = Math.min(this.credit + share * (number - this.lastAsked), 1 + share);
    this.lastAsked = number;
    if (this.credit < 1) return false;
    this.credit -= 1;
    this.admitted = [number, ...this.admitted].slice(0, RECENT_FRAMES);
    return true;
  }

  /**
   * Notes an encoded frame's size. A `typical` frame is neither a key frame nor a repeat, so it predicts the size of
   * the next.
   */
  coded(number: number, bytes: number, typical: boolean): void {
    this.ahead = Math.max(0, this.ahead - BYTES_PER_FRAME * (number - this.lastCoded)) + bytes;
    this.lastCoded = number;
    if (typical) this.sizes = [bytes, ...this.sizes].slice(0, RECENT_FRAMES);
  }

  private shareToKeep(number: number): number {
    if (this.ahead < AHEAD.free || this.sizes.length === 0) return 1;
    const mean = this.sizes.reduce((sum, bytes) => sum + bytes) / this.sizes.length;
    const uncoded = this.admitted.filter((each) => each > this.lastCoded).length;
    const expected = this.ahead + uncoded * mean - BYTES_PER_FRAME * (number - this.lastCoded);
    return Math.max(0, Math.min(1, (BYTES_PER_FRAME / mean) * (2 - expected / AHEAD.settled)));
  }
}
