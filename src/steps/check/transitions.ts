import { FRAME_RATE } from '../../emulator/frame.js';

/** A flash is two transitions, so a seventh within a second is more than three flashes. */
const ALLOWED = 6;

/** Counts, for each cell, the swings of one measure between its peaks and valleys. */
export class Transitions {
  /** The last frame number whose past second holds too many of the cell's transitions. */
  readonly flashingUntil: Float64Array;
  /** Whether a cell has had one too many since this was last cleared. */
  alarmed = false;
  private readonly direction: Int8Array;
  /** The extremes since the last transition. */
  private readonly low: Float32Array;
  private readonly high: Float32Array;
  private readonly lowCounts: Uint8Array;
  private readonly highCounts: Uint8Array;
  private readonly times: Float64Array;
  private readonly totals: Uint32Array;

  constructor(
    cells: number,
    private readonly swing: number,
  ) {
    this.flashingUntil = new Float64Array(cells).fill(-1);
    this.direction = new Int8Array(cells);
    this.low = new Float32Array(cells).fill(Infinity);
    this.high = new Float32Array(cells).fill(-Infinity);
    this.lowCounts = new Uint8Array(cells);
    this.highCounts = new Uint8Array(cells);
    this.times = new Float64Array(cells * ALLOWED).fill(-Infinity);
    this.totals = new Uint32Array(cells);
  }

  /** 1 or -1 if this value would be a transition up or down. It is one only if `counts` held at one end. */
  turn(cell: number, value: number, counts: boolean): number {
    const direction = this.direction[cell]!;
    if (direction <= 0 && value - this.low[cell]! >= this.swing && (counts || this.lowCounts[cell])) return 1;
    if (direction >= 0 && this.high[cell]! - value >= this.swing && (counts || this.highCounts[cell]))
      return -1;
    return 0;
  }

  add(cell: number, value: number, counts: boolean, frameNumber: number): void {
    const { low, high } = this;
    const turned = this.turn(cell, value, counts);
    if (turned) {
      this.direction[cell] = turned;
      this.count(cell, frameNumber);
    }
    if (turned || value < low[cell]!) {
      low[cell] = value;
      this.lowCounts[cell] = Number(counts);
    }
    if (turned || value > high[cell]!) {
      high[cell] = value;
      this.highCounts[cell] = Number(counts);
    }
  }

  private count(cell: number, frameNumber: number): void {
    const oldest = cell * ALLOWED + (this.totals[cell]!++ % ALLOWED);
    const until = this.times[oldest]! + FRAME_RATE - 1;
    this.times[oldest] = frameNumber;
    if (until < frameNumber) return;
    this.flashingUntil[cell] = until;
    this.alarmed = true;
  }
}
