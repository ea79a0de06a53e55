import { FRAME_RATE } from '../../../emulator/frame.js';
import type { Picture, Size } from '../canvas.js';
import type { Painter } from '../painters.js';
import { Changes } from './changes.js';
import { parameterSets } from './headers.js';
import { SliceCoder } from './slice.js';

export const KEY_FRAME_EVERY = 10 * FRAME_RATE;
/** Quantiser 16, the coarsest at which an area of one colour comes out exactly. */
const COARSEST = 2;
/** Of mean squared error in RGB. 50 dB is 0.65, and rounding colours to 8-bit YCbCr may take most of that. */
const MOST_ERROR = 0.12;

/** How many bytes the coder may spend. */
export interface Allowance {
  perSecond: number;
  /** The most that can be saved up, as it is at the start. */
  burst: number;
}

export interface Packet {
  bytes: Uint8Array;
  key: boolean;
}

/** The picture changes more than the allowance pays for. It needs an encoder that searches for motion. */
export class TooBusy extends Error {}

/**
 * An H.264 encoder whose work grows with what changed. x264 cannot be told that through FFmpeg, and spends
 * nearly all of its time on a screensaver finding out that the rest of the screen stood still.
 */
export class SparseCoder {
  readonly fourcc = 'H264';
  readonly parameters: Buffer;
  private readonly changes: Changes;
  private readonly slices: SliceCoder;
  private shift = COARSEST;
  private age = 0;
  private serial = 0;
  private lastKey = -Infinity;
  private last = 0;
  private saved: number;

  constructor(
    private readonly painter: Painter,
    private readonly canvas: Size,
    private readonly allowance: Allowance,
  ) {
    if (painter.width % 16 !== 0 || painter.height % 16 !== 0) throw new TooBusy('no whole macroblocks');
    this.parameters = parameterSets(painter);
    this.changes = new Changes(painter.bytes, painter);
    this.slices = new SliceCoder(painter.bytes, painter);
    this.saved = allowance.burst;
  }

  /** To be called after the painter has painted this. */
  note({ spans }: Picture): void {
    this.changes.note(spans, this.painter.width / this.canvas.width);
  }

  /** The painter's picture as the frame of this number. */
  code(number: number): Packet {
    const { slices, changes } = this;
    if (number - this.lastKey >= KEY_FRAME_EVERY) {
      this.age = 0;
      // A step coarser has four times the error.
      if (this.shift < COARSEST && slices.error < MOST_ERROR / 16) this.shift++;
    }
    let bytes = slices.code(this.age, this.serial, this.shift, changes.masks);
    while (slices.error > MOST_ERROR && this.shift > 0) {
      this.age = 0;
      bytes = slices.code(0, this.serial, --this.shift, changes.masks);
    }
    changes.masks.fill(0);
    this.pay(bytes.length, number);
    const key = this.age++ === 0;
    this.serial++;
    if (key) this.lastKey = number;
    return { bytes, key };
  }

  private pay(bytes: number, number: number): void {
    const { perSecond, burst } = this.allowance;
    this.saved = Math.min(burst, this.saved + (perSecond * (number - this.last)) / FRAME_RATE) - bytes;
    this.last = number;
    if (this.saved < 0) throw new TooBusy('over its allowance');
  }
}
