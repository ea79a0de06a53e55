import { colourAt, type Frame } from '../../emulator/frame.js';
import { CELL } from './cells.js';
import { looksSame } from './picture.js';

/** Follows which cells of the screen show something, which is to say more than one colour. */
export class Detail {
  /** The share of the cells that do. */
  share = 0;
  /** 1 for each cell that does, and for each that the last frame changed. */
  shown = new Uint8Array();
  changed = new Uint8Array();

  update(frame: Frame): this {
    const columns = Math.floor(frame.width / CELL);
    const count = columns * Math.floor(frame.height / CELL);
    const anew = this.shown.length !== count;
    if (anew) [this.shown, this.changed] = [new Uint8Array(count), new Uint8Array(count)];
    const { shown, changed } = this;
    const { spans } = frame;
    changed.fill(Number(anew));
    for (let i = 0; i < spans.length; i += 3) {
      const row = Math.floor(spans[i]! / CELL) * columns;
      const end = Math.min(columns, Math.ceil((spans[i + 1]! + spans[i + 2]!) / CELL));
      changed.fill(1, row + Math.floor(spans[i + 1]! / CELL), row + end);
    }
    let sum = 0;
    for (let cell = 0; cell < count; cell++) {
      const corner = (Math.floor(cell / columns) * frame.width + (cell % columns)) * CELL;
      if (changed[cell]) shown[cell] = Number(showsSomething(frame, corner));
      sum += shown[cell]!;
    }
    this.share = sum / count;
    return this;
  }
}

function showsSomething(frame: Frame, corner: number): boolean {
  const { pixels, width } = frame;
  const [pixel, colour] = [pixels[corner], colourAt(frame, corner)];
  for (let first = corner; first < corner + CELL * width; first += width) {
    for (let at = first; at < first + CELL; at++) {
      if (pixels[at] !== pixel && !looksSame(colourAt(frame, at), colour)) return true;
    }
  }
  return false;
}
