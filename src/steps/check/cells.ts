import type { Frame } from '../../emulator/frame.js';

/** A cell's side in pixels. Averaging over it takes out fine patterns and noise, which WCAG exempts. */
export const CELL = 16;
/**
 * Every fourth pixel of half of a cell's rows is read, from these columns. Odd and even rows meet odd and even
 * columns, so that no dither is in step with them.
 */
const FIRST_COLUMNS = Int8Array.of(0, -1, -1, 2, 1, -1, -1, 3, 2, -1, -1, 0, 3, -1, -1, 1);
const PIXELS_PER_SAMPLE = 8;
/** A channel has 8 bits, and 16 with a cell's 256 pixels added up: one double sums all three. */
const FULL = 255;
const FIELD = 2 ** 16;
/** A change of a cell's light that is too small to tell of. */
const TRIFLE = 0.02;

const LINEAR = Uint8Array.from({ length: 256 }, (_, level) => {
  const value = level / 255;
  return Math.round(FULL * (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
});

/** Gets a cell's channels, from 0 to 1. */
export type Tell = (cell: number, red: number, green: number, blue: number) => void;

/** The screen as a grid of mean colours in linear light. Its cost follows the rows that change. */
export class Cells {
  readonly columns: number;
  readonly rows: number;
  /** The samples' sums for each row of each cell, and for each cell. */
  private readonly lines: Float64Array;
  private readonly sums: Float64Array;
  private readonly changed: Uint8Array;
  /** Red, green and blue as they were last told. */
  private readonly told: Float32Array;
  private readonly palette = new Uint32Array(256);
  private readonly light = new Float64Array(256);

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.columns = Math.floor(width / CELL);
    this.rows = Math.floor(height / CELL);
    const count = this.columns * this.rows;
    this.lines = new Float64Array(count * CELL);
    this.sums = new Float64Array(count);
    this.changed = new Uint8Array(count).fill(1);
    this.told = new Float32Array(count * 3).fill(-1);
  }

  /** Tells of each cell that a frame has changed, judging by a sample of its pixels. */
  update(frame: Frame, tell: Tell): void {
    if (frame.palette) this.learn(frame.palette);
    this.sample(frame);
    const { changed, told, sums } = this;
    for (let cell = 0, at = 0; cell < changed.length; cell++, at += 3) {
      if (!changed[cell]) continue;
      changed[cell] = 0;
      const sum = sums[cell]! * PIXELS_PER_SAMPLE;
      const r = redOf(sum);
      const g = greenOf(sum);
      const b = blueOf(sum);
      if (Math.abs(r - told[at]!) + Math.abs(g - told[at + 1]!) + Math.abs(b - told[at + 2]!) < TRIFLE)
        continue;
      tell(cell, (told[at] = r), (told[at + 1] = g), (told[at + 2] = b));
    }
  }

  /** Tells of one cell by all of its pixels. */
  measure(frame: Frame, cell: number, tell: Tell): void {
    const sum = this.sumAll(frame, cell);
    tell(cell, redOf(sum), greenOf(sum), blueOf(sum));
  }

  private learn(palette: Uint32Array): void {
    for (let index = 0; index < 256; index++) {
      if (palette[index] === this.palette[index]) continue;
      this.palette[index] = palette[index]!;
      this.light[index] = lightOf(palette[index]!);
    }
  }

  private sample({ spans, pixels, palette }: Frame): void {
    const { columns, lines, sums, changed, light, width } = this;
    for (let i = 0; i < spans.length; i += 3) {
      const y = spans[i]!;
      const firstColumn = FIRST_COLUMNS[y % CELL]!;
      if (firstColumn < 0 || y >= this.rows * CELL) continue;
      const firstCell = ((y / CELL) | 0) * columns;
      const end = Math.min(columns * CELL, spans[i + 1]! + spans[i + 2]!);
      for (let column = (spans[i + 1]! / CELL) | 0; column * CELL < end; column++) {
        const at = y * width + column * CELL + firstColumn;
        const sum = palette
          ? light[pixels[at]!]! + light[pixels[at + 4]!]! + light[pixels[at + 8]!]! + light[pixels[at + 12]!]!
          : lightOf(pixels[at]!) +
            lightOf(pixels[at + 4]!) +
            lightOf(pixels[at + 8]!) +
            lightOf(pixels[at + 12]!);
        const difference = sum - lines[y * columns + column]!;
        if (difference === 0) continue;
        lines[y * columns + column] = sum;
        sums[firstCell + column]! += difference;
        changed[firstCell + column] = 1;
      }
    }
  }

  private sumAll({ pixels, palette }: Frame, cell: number): number {
    const { light, width, columns } = this;
    const corner = (((cell / columns) | 0) * width + (cell % columns)) * CELL;
    let sum = 0;
    for (let first = corner; first < corner + CELL * width; first += width) {
      for (let at = first; at < first + CELL; at += 2) {
        sum += palette
          ? light[pixels[at]!]! + light[pixels[at + 1]!]!
          : lightOf(pixels[at]!) + lightOf(pixels[at + 1]!);
      }
    }
    return sum;
  }
}

function lightOf(colour: number): number {
  return (LINEAR[colour >> 16]! * FIELD + LINEAR[(colour >> 8) & 255]!) * FIELD + LINEAR[colour & 255]!;
}

function redOf(sum: number): number {
  return meanOf(sum / FIELD / FIELD);
}

function greenOf(sum: number): number {
  return meanOf(sum / FIELD - Math.floor(sum / FIELD / FIELD) * FIELD);
}

function blueOf(sum: number): number {
  return meanOf(sum - Math.floor(sum / FIELD) * FIELD);
}

function meanOf(field: number): number {
  return Math.floor(field) * (1 / (FULL * CELL * CELL));
}
