import { type Frame, FRAME_RATE } from '../../emulator/frame.js';
import { CELL, Cells, type Tell } from './cells.js';
import { Transitions } from './transitions.js';

export interface Flashing {
  kind: 'general' | 'red';
  /** The second of the clip at which the rule was first broken. */
  time: number;
}

/** The thresholds of WCAG 2.1's success criterion 2.3.1, "Three Flashes or Below Threshold". */
const GENERAL = { swing: 0.1, darkerBelow: 0.8 };
const RED = { swing: 20 / 320, saturation: 0.8 };
/** Ten degrees of sight are a third of the screen each way, and a quarter of that may flash. */
const FIELD = { side: 1 / 3, share: 0.25 };

/** Finds the first second in which too much of the screen flashes more than three times. */
export class FlashMeter {
  found: Flashing | null = null;
  private grid: { cells: Cells; general: Transitions; red: Transitions } | undefined;

  frame(frame: Frame): void {
    if (this.found) return;
    if (this.grid?.cells.width !== frame.width || this.grid.cells.height !== frame.height) {
      const cells = new Cells(frame.width, frame.height);
      const count = cells.columns * cells.rows;
      this.grid = {
        cells,
        general: new Transitions(count, GENERAL.swing),
        red: new Transitions(count, RED.swing),
      };
    }
    const { cells, general, red } = this.grid;
    const number = Math.round(frame.time * FRAME_RATE);
    const add: Tell = (cell, r, g, b) => {
      const luminance = luminanceOf(r, g, b);
      general.add(cell, luminance, luminance < GENERAL.darkerBelow, number);
      red.add(cell, rednessOf(r, g, b), isSaturatedRed(r, g, b), number);
    };
    cells.update(frame, (cell, r, g, b) => {
      // A transition may be the luck of the sample, as in noise.
      const turns =
        general.turn(cell, luminanceOf(r, g, b), true) ||
        red.turn(cell, rednessOf(r, g, b), isSaturatedRed(r, g, b));
      if (turns) cells.measure(frame, cell, add);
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

/** Slides the field of sight over a table of running sums. */
function coversTooMuch(transitions: Transitions, cells: Cells, frameNumber: number): boolean {
  if (!transitions.alarmed) return false;
  transitions.alarmed = false;
  const { columns, rows } = cells;
  const across = Math.round((cells.width * FIELD.side) / CELL);
  const down = Math.round((cells.height * FIELD.side) / CELL);
  const most = FIELD.share * across * down;
  const pitch = columns + 1;
  const sums = new Uint16Array(pitch * (rows + 1));
  for (let y = 1; y <= rows; y++) {
    for (let x = 1, inRow = 0; x <= columns; x++) {
      const at = y * pitch + x;
      if (transitions.flashingUntil[(y - 1) * columns + x - 1]! >= frameNumber) inRow++;
      sums[at] = sums[at - pitch]! + inRow;
      if (x < across || y < down) continue;
      const top = at - down * pitch;
      if (sums[at]! - sums[at - across]! - sums[top]! + sums[top - across]! > most) return true;
    }
  }
  return false;
}
