import { colourAt, type Frame } from '../../emulator/frame.js';

/** The side, in pixels, of the square cells into which the screen is divided. */
export const CELL = 16;
/** Colours whose channels are all this close look the same on a screen. */
const COLOUR_TOLERANCE = 8;
/** The distance between sampled pixels. It is a prime, so that the samples do not line up with a pattern or wallpaper. */
const STRIDE = 97;

/** Whether the whole screen is one colour. Every pixel is read, since a screen with a single star is not blank. */
export function isBlank(frame: Frame): boolean {
  const { pixels } = frame;
  const first = colourAt(frame, 0);
  for (let index = 1; index < pixels.length; index++) {
    if (pixels[index] !== pixels[0] && !looksSame(colourAt(frame, index), first)) return false;
  }
  return true;
}

/** The fraction of pixels that are the same in two pictures, estimated from a few thousand samples. */
export function similarity(a: Frame, b: Frame): number {
  if (a.width !== b.width || a.height !== b.height) return 0;
  let same = 0;
  for (let index = 0; index < a.pixels.length; index += STRIDE) {
    if (colourAt(a, index) === colourAt(b, index)) same++;
  }
  return same / Math.ceil(a.pixels.length / STRIDE);
}

/** Whether two pictures of one size have the same colour in every pixel. */
export function isSamePicture(a: Frame, b: Frame): boolean {
  for (let index = 0; index < a.pixels.length; index++) {
    if (colourAt(a, index) !== colourAt(b, index)) return false;
  }
  return true;
}

function looksSame(a: number, b: number): boolean {
  const near = (shift: number): boolean =>
    Math.abs(((a >> shift) & 255) - ((b >> shift) & 255)) <= COLOUR_TOLERANCE;
  return near(16) && near(8) && near(0);
}

/** Tracks which cells of the screen have detail, meaning more than one colour. */
export class DetailMap {
  /** The fraction of the cells that have detail. */
  share = 0;
  /** 1 for each cell that has detail. */
  detailed = new Uint8Array();
  /** 1 for each cell that the last frame changed. */
  changed = new Uint8Array();

  update(frame: Frame): this {
    const columns = Math.floor(frame.width / CELL);
    const count = columns * Math.floor(frame.height / CELL);
    const resized = this.detailed.length !== count;
    if (resized) [this.detailed, this.changed] = [new Uint8Array(count), new Uint8Array(count)];
    const { detailed, changed } = this;
    const { spans } = frame;
    changed.fill(Number(resized));
    for (let i = 0; i < spans.length; i += 3) {
      const row = Math.floor(spans[i]! / CELL) * columns;
      const end = Math.min(columns, Math.ceil((spans[i + 1]! + spans[i + 2]!) / CELL));
      changed.fill(1, row + Math.floor(spans[i + 1]! / CELL), row + end);
    }
    let sum = 0;
    for (let cell = 0; cell < count; cell++) {
      const corner = (Math.floor(cell / columns) * frame.width + (cell % columns)) * CELL;
      if (changed[cell]) detailed[cell] = Number(hasDetail(frame, corner));
      sum += detailed[cell]!;
    }
    this.share = sum / count;
    return this;
  }
}

function hasDetail(frame: Frame, corner: number): boolean {
  const { pixels, width } = frame;
  const [pixel, colour] = [pixels[corner], colourAt(frame, corner)];
  for (let first = corner; first < corner + CELL * width; first += width) {
    for (let at = first; at < first + CELL; at++) {
      if (pixels[at] !== pixel && !looksSame(colourAt(frame, at), colour)) return true;
    }
  }
  return false;
}
