import { type Frame, FRAME_RATE } from '../../emulator/frame.js';
import { CellGrid, type CellListener } from './cell-grid.js';
import { CELL } from './picture.js';

export interface Flashing {
  kind: 'general' | 'red';
  /** The second of the recording at which the flashing first exceeded the limit. */
  time: number;
}

/** The thresholds of WCAG 2.1's success criterion 2.3.1, "Three Flashes or Below Threshold". */
const GENERAL = { swing: 0.1, darkerBelow: 0.8 };
const RED = { swing: 20 / 320, saturation: 0.8 };
/** A flash is two transitions, and three flashes a second are allowed. */
const MAX_TRANSITIONS = 6;
/** WCAG's ten-degree visual field is a third of the screen's width and height. Up to a quarter of it may flash. */
const FIELD = { side: 1 / 3, share: 0.25 };

/** Finds the first second in which too much of the screen flashes more than three times. */
export class FlashMeter {
  found: Flashing | null = null;
  private grid: { cells: CellGrid; general: Transitions; red: Transitions } | undefined;

  frame(frame: Frame): void {
    if (this.found) return;
    if (this.grid?.cells.width !== frame.width || this.grid.cells.height !== frame.height) {
      const cells = new CellGrid(frame.width, frame.height);
      const count = cells.columns * cells.rows;
      this.grid = {
        cells,
        general: new Transitions(count, GENERAL.swing),
        red: new Transitions(count, RED.swing),
      };
    }
    const { cells, general, red } = this.grid;
    const number = Math.round(frame.time * FRAME_RATE);
    const add: CellListener = (cell, r, g, b) => {
      const luminance = luminanceOf(r, g, b);
      general.add(cell, luminance, luminance < GENERAL.darkerBelow, number);
      red.add(cell, rednessOf(r, g, b), isSaturatedRed(r, g, b), number);
    };
    cells.update(frame, (cell, r, g, b) => {
      // In a noisy picture the sampled pixels can show a transition that the whole cell does not, so read them all.
      const suspected =
        general.detect(cell, luminanceOf(r, g, b), true) ||
        red.detect(cell, rednessOf(r, g, b), isSaturatedRed(r, g, b));
      if (suspected) cells.measure(frame, cell, add);
      else add(cell, r, g, b);
    });
    if (coversTooMuch(red, cells, number)) this.found = { kind: 'red', time: frame.time };
    else if (coversTooMuch(general, cells, number)) this.found = { kind: 'general', time: frame.time };
  }
}

function luminanceOf(r: number, g: number, b: number): number {
  return 0.2126 * r + 0.7152 * g + 0.0722 * b;
}

function rednessOf(r: number, g: number, b: number): number {
  return Math.max(0, r - g - b);
}

function isSaturatedRed(r: number, g: number, b: number): boolean {
  return r > 0 && r >= RED.saturation * (r + g + b);
}

/** Whether too many cells flash within the visual field, wherever it is placed. It uses a summed-area table. */
function coversTooMuch(transitions: Transitions, cells: CellGrid, frameNumber: number): boolean {
  if (!transitions.exceeded) return false;
  transitions.exceeded = false;
  const { columns, rows } = cells;
  const across = Math.round((cells.width * FIELD.side) / CELL);
  const down = Math.round((cells.height * FIELD.side) / CELL);
  const maxCells = FIELD.share * across * down;
  const pitch = columns + 1;
  const sums = new Uint16Array(pitch * (rows + 1));
  for (let y = 1; y <= rows; y++) {
    for (let x = 1, inRow = 0; x <= columns; x++) {
      const at = y * pitch + x;
      if (transitions.flashingUntil[(y - 1) * columns + x - 1]! >= frameNumber) inRow++;
      sums[at] = sums[at - pitch]! + inRow;
      if (x < across || y < down) continue;
      const top = at - down * pitch;
      if (sums[at]! - sums[at - across]! - sums[top]! + sums[top - across]! > maxCells) return true;
    }
  }
  return false;
}

/** Counts each cell's transitions: the swings of its luminance or redness between a peak and a valley. */
class Transitions {
  /** For each cell, the last frame number at which it counts as flashing. */
  readonly flashingUntil: Float64Array;
  /** Set when a cell exceeds the limit, so that the screen is searched only then. */
  exceeded = false;
  private readonly direction: Int8Array;
  /**
   * Each cell's lowest and highest value since its last transition. A value qualifies if it is dark enough (for a
   * general flash) or a saturated red (for a red flash).
   */
  private readonly low: Float32Array;
  private readonly high: Float32Array;
  private readonly lowQualifies: Uint8Array;
  private readonly highQualifies: Uint8Array;
  /** For each cell, a ring buffer of the frame numbers of its latest transitions. */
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
    this.lowQualifies = new Uint8Array(cells);
    this.highQualifies = new Uint8Array(cells);
    this.times = new Float64Array(cells * MAX_TRANSITIONS).fill(-Infinity);
    this.totals = new Uint32Array(cells);
  }

  /** Returns 1 if this value would be a transition up, -1 if down, and else 0. The old or the new value must qualify. */
  detect(cell: number, value: number, qualifies: boolean): number {
    const rose = this.direction[cell]! <= 0 && value - this.low[cell]! >= this.swing;
    if (rose && (qualifies || this.lowQualifies[cell])) return 1;
    const fell = this.direction[cell]! >= 0 && this.high[cell]! - value >= this.swing;
    return fell && (qualifies || this.highQualifies[cell]) ? -1 : 0;
  }

  add(cell: number, value: number, qualifies: boolean, frameNumber: number): void {
    const { low, high } = this;
    const transition = this.detect(cell, value, qualifies);
    if (transition) {
      this.direction[cell] = transition;
      this.count(cell, frameNumber);
    }
    if (transition || value < low[cell]!) {
      low[cell] = value;
      this.lowQualifies[cell] = Number(qualifies);
    }
    if (transition || value > high[cell]!) {
      high[cell] = value;
      this.highQualifies[cell] = Number(qualifies);
    }
  }

  private count(cell: number, frameNumber: number): void {
    const oldest = cell * MAX_TRANSITIONS + (this.totals[cell]!++ % MAX_TRANSITIONS);
    const until = this.times[oldest]! + FRAME_RATE - 1;
    this.times[oldest] = frameNumber;
    if (until < frameNumber) return;
    this.flashingUntil[cell] = until;
    this.exceeded = true;
  }
}
