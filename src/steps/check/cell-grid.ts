import type { Frame } from '../../emulator/frame.js';
import { CELL } from './picture.js';

/**
 * For each row of a cell, the column from which every fourth pixel is sampled, or -1 to skip the row.
 * The columns vary so that the samples do not line up with a dither pattern.
 */
const FIRST_COLUMNS = Int8Array.of(0, -1, -1, 2, 1, -1, -1, 3, 2, -1, -1, 0, 3, -1, -1, 1);
const PIXELS_PER_SAMPLE = 8;
const MAX_LEVEL = 255;
/** For speed, red, green and blue are summed in one double. Each needs 16 bits for a cell's 256 pixels. */
const RADIX = 2 ** 16;
/** A cell is not reported if its three channels, each from 0 to 1, have changed by less than this in total. */
const MIN_CHANGE = 0.02;

const SRGB_TO_LINEAR = Uint8Array.from({ length: 256 }, (_, level) => {
  const value = level / 255;
  return Math.round(MAX_LEVEL * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** Each channel is from 0 to 1. */
export type CellListener = (cell: number, red: number, green: number, blue: number) => void;

/**
 * The screen as a grid of cells, each with its mean colour in linear light. Averaging hides fine patterns, which
 * WCAG does not count as flashing.
 */
export class CellGrid {
  readonly columns: number;
  readonly rows: number;
  private readonly rowSums: Float64Array;
  private readonly sums: Float64Array;
  private readonly changed: Uint8Array;
  /** Red, green and blue of each cell, as last passed to a listener. */
  private readonly last: Float32Array;
  private readonly palette = new Uint32Array(256);
  /** The palette in linear light. */
  private readonly table = new Float64Array(256);

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.columns = Math.floor(width / CELL);
    this.rows = Math.floor(height / CELL);
    const count = this.columns * this.rows;
    this.rowSums = new Float64Array(count * CELL);
    this.sums = new Float64Array(count);
    this.changed = new Uint8Array(count).fill(1);
    this.last = new Float32Array(count * 3).fill(-1);
  }

  /** Calls `listener` for each cell that the frame changed, with a colour estimated from a sample. */
  update(frame: Frame, listener: CellListener): void {
    if (frame.palette) this.updatePalette(frame.palette);
    this.sample(frame);
    const { changed, last, sums } = this;
    for (let cell = 0, at = 0; cell < changed.length; cell++, at += 3) {
      if (!changed[cell]) continue;
      changed[cell] = 0;
      const sum = sums[cell]! * PIXELS_PER_SAMPLE;
      const r = redOf(sum);
      const g = greenOf(sum);
      const b = blueOf(sum);
      if (Math.abs(r - last[at]!) + Math.abs(g - last[at + 1]!) + Math.abs(b - last[at + 2]!) < MIN_CHANGE)
        continue;
      listener(cell, (last[at] = r), (last[at + 1] = g), (last[at + 2] = b));
    }
  }

  /** Calls `listener` with a cell's exact colour. */
  measure(frame: Frame, cell: number, listener: CellListener): void {
    const sum = this.sumAll(frame, cell);
    listener(cell, redOf(sum), greenOf(sum), blueOf(sum));
  }

  private updatePalette(palette: Uint32Array): void {
    for (let index = 0; index < 256; index++) {
      if (palette[index] === this.palette[index]) continue;
      this.palette[index] = palette[index]!;
      this.table[index] = linear(palette[index]!);
    }
  }

  private sample({ spans, pixels, palette }: Frame): void {
    const { columns, rowSums, sums, changed, table, width } = this;
    for (let i = 0; i < spans.length; i += 3) {
      const y = spans[i]!;
      const firstColumn = FIRST_COLUMNS[y % CELL]!;
      if (firstColumn < 0 || y >= this.rows * CELL) continue;
      const firstCell = ((y / CELL) | 0) * columns;
      const end = Math.min(columns * CELL, spans[i + 1]! + spans[i + 2]!);
      for (let column = (spans[i + 1]! / CELL) | 0; column * CELL < end; column++) {
        const at = y * width + column * CELL + firstColumn;
        const sum = palette
          ? table[pixels[at]!]! + table[pixels[at + 4]!]! + table[pixels[at + 8]!]! + table[pixels[at + 12]!]!
          : linear(pixels[at]!) +
            linear(pixels[at + 4]!) +
            linear(pixels[at + 8]!) +
            linear(pixels[at + 12]!);
        const difference = sum - rowSums[y * columns + column]!;
        if (difference === 0) continue;
        rowSums[y * columns + column] = sum;
        sums[firstCell + column]! += difference;
        changed[firstCell + column] = 1;
      }
    }
  }

  private sumAll({ pixels, palette }: Frame, cell: number): number {
    const { table, width, columns } = this;
    const corner = (((cell / columns) | 0) * width + (cell % columns)) * CELL;
    let sum = 0;
    for (let first = corner; first < corner + CELL * width; first += width) {
      for (let at = first; at < first + CELL; at += 2) {
        sum += palette
          ? table[pixels[at]!]! + table[pixels[at + 1]!]!
          : linear(pixels[at]!) + linear(pixels[at + 1]!);
      }
    }
    return sum;
  }
}

function linear(colour: number): number {
  return (
    (SRGB_TO_LINEAR[colour >> 16]! * RADIX + SRGB_TO_LINEAR[(colour >> 8) & 255]!) * RADIX +
    SRGB_TO_LINEAR[colour & 255]!
  );
}

function redOf(sum: number): number {
  return meanOf(sum / RADIX / RADIX);
}

function greenOf(sum: number): number {
  return meanOf(sum / RADIX - Math.floor(sum / RADIX / RADIX) * RADIX);
}

function blueOf(sum: number): number {
  return meanOf(sum - Math.floor(sum / RADIX) * RADIX);
}

function meanOf(channelSum: number): number {
  return Math.floor(channelSum) * (1 / (MAX_LEVEL * CELL * CELL));
}
