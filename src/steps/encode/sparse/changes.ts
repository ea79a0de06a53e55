import type { Size } from '../canvas.js';

/** In a macroblock's mask, after a bit for each luma block, row by row. */
export const CHROMA_CHANGED = 1 << 16;

/** Finds the blocks of an NV12 picture that have really changed, within the spans that may have. */
export class Changes {
  /** For each macroblock. The reader clears them. */
  readonly masks: Int32Array;
  private readonly now: Int32Array;
  private readonly before: Int32Array;

  constructor(
    picture: Uint8Array,
    private readonly size: Size,
  ) {
    this.masks = new Int32Array((size.width * size.height) / 256);
    this.now = new Int32Array(picture.buffer);
    this.before = new Int32Array(this.now.length);
  }

  /** `spans` are those of a frame that was enlarged `scale` times. */
  note(spans: Uint16Array, scale: number): void {
    const { masks, now, before } = this;
    const pitch = this.size.width >> 2;
    const chromaPlane = pitch * this.size.height;
    for (let i = 0; i < spans.length; i += 3) {
      const first = (spans[i + 1]! * scale) >> 2;
      const end = ((spans[i + 1]! + spans[i + 2]!) * scale + 3) >> 2;
      // The rows that one row was enlarged to are alike, so the first speaks for all.
      const y = spans[i]! * scale;
      for (let x = first; x < end; x++) {
        const luma = y * pitch + x;
        const chroma = chromaPlane + (y >> 1) * pitch + x;
        if (now[luma] === before[luma] && now[chroma] === before[chroma]) continue;
        masks[(y >> 4) * (pitch >> 2) + (x >> 2)]! |=
          (now[luma] === before[luma] ? 0 : 1 << ((y & 12) | (x & 3))) |
          (now[chroma] === before[chroma] ? 0 : CHROMA_CHANGED);
        before[luma] = now[luma]!;
        before[chroma] = now[chroma]!;
      }
    }
  }
}
