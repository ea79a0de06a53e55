import type { Detail } from './detail.js';

/** Seconds for which a card stands. */
const STANDS = { least: 0.25, most: 12 };
/** It goes when this much of it is replaced within these seconds. A saver that eats the desktop is slower. */
const GOES = { share: 0.8, seconds: 1 };
/** Seconds in which the next picture is painted. */
const PAINTING = 0.25;

/** Knows a title card, or the desktop while a saver loads: a first picture that stands still and is then replaced. */
export class TitleCard {
  /** When the picture after it is there, or 0 if there has been no card. */
  end = 0;
  private left: Uint8Array | undefined;
  private size = 0;
  private firstChange: number | undefined;

  frame(time: number, { shown, changed }: Detail): void {
    if (!this.left) {
      this.left = shown.slice();
      this.size = count(shown);
      return;
    }
    this.firstChange ??= time;
    if (this.endAt(time) !== null || this.end > 0) return;
    this.left = this.left.map((cell, index) => cell & ~changed[index]!);
    if (count(this.left) < (1 - GOES.share) * this.size) this.end = time + PAINTING;
  }

  /** `end`, or null if it is too early to tell. */
  endAt(time: number): number | null {
    const { end, firstChange = time } = this;
    if (end > 0) return time > end ? end : null;
    if (this.size === 0 || firstChange > STANDS.most) return 0;
    if (this.firstChange === undefined) return null;
    return firstChange < STANDS.least || time > firstChange + GOES.seconds ? 0 : null;
  }
}

function count(cells: Uint8Array): number {
  return cells.reduce((sum, cell) => sum + cell, 0);
}
