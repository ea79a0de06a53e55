import { FRAME_RATE, SAMPLE_RATE } from '../../emulator/frame.js';

/**
 * A frame has the time at which its scan ended, rounded up, and so is a frame and a half late on average.
 * This class delays the sound by the same amount.
 */
export class SoundDelay {
  private held = Buffer.alloc(4 * Math.round((1.5 * SAMPLE_RATE) / FRAME_RATE));

  /** Returns as many delayed samples as it was given, in a new buffer. */
  shift(samples: Buffer): Buffer {
    const queue = Buffer.concat([this.held, samples]);
    this.held = queue.subarray(samples.length);
    return queue.subarray(0, samples.length);
  }
}
