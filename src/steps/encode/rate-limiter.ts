import { FRAME_RATE } from '../../emulator/frame.js';
import { BYTES_PER_SECOND } from './size.js';

const BYTES_PER_FRAME = BYTES_PER_SECOND / FRAME_RATE;
/** By how many bytes the stream may be ahead of its rate: with every frame kept, and when it has settled. */
const AHEAD = { free: 1e6, settled: 2e6 };
const RECENT_FRAMES = 8;

/**
 * Chooses the frames to leave out, so that a stream keeps its rate. A frame's size is known only some frames later, so
 * dropping whenever the stream is ahead would drop them in bunches. They are spaced by their recent size instead.
 */
export class RateLimiter {
  private ahead = 0;
  private lastCoded = 0;
  private sizes: number[] = [];
  /** In frames: the next may be coded once this has reached 1. */
  private credit = 1;
  private lastAsked = 0;
  private admitted: number[] = [];

  /** Whether a new picture may be coded as this frame. If so, it is taken to be. */
  admit(number: number): boolean {
    const share = this.shareToKeep(number);
    this.credit = Math.min(this.credit + share * (number - this.lastAsked), 1 + share);
    this.lastAsked = number;
    if (this.credit < 1) return false;
    this.credit -= 1;
    this.admitted = [number, ...this.admitted].slice(0, RECENT_FRAMES);
    return true;
  }

  /** A `typical` frame is neither a key frame nor a repeat, and so foretells the size of the next. */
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
