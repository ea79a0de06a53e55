import type { Picture, Size } from './canvas.js';
import { toNearestYuv, toYuv } from './colour.js';

export interface RawPicture extends Size {
  readonly fourcc: string;
  /** The factor by which the screen is enlarged in this picture. Spans are in the screen's pixels. */
  readonly scale: number;
  readonly bytes: Uint8Array;
}

/** Keeps a raw picture up to date, touching only what has changed. */
export interface Painter extends RawPicture {
  paint(picture: Picture): void;
}

/**
 * Doubles a picture into NV12, which is x264's own layout. Each source pixel then has a chroma sample to
 * itself, so 4:2:0 loses nothing.
 */
export function doubledPainter({ width, height }: Size): Painter {
  const bytes = new Uint8Array(width * height * 6);
  const words = new Int32Array(bytes.buffer);
  const colours = new Int32Array(256).fill(-1);
  const table = new Int32Array(256);

  function paint({ pixels, palette, spans }: Picture): void {
    for (let index = 0; palette && index < 256; index++) {
      if (colours[index] !== palette[index])
        table[index] = doubled(toNearestYuv((colours[index] = palette[index]!)));
    }
    const quads = palette && width % 4 === 0 ? new Int32Array(pixels.buffer, 0, pixels.length / 4) : null;
    for (let i = 0; i < spans.length; i += 3) {
      const above = spans[i]! * width;
      const first = (above + spans[i + 1]!) & (quads ? ~3 : ~1);
      const end = above + spans[i + 1]! + spans[i + 2]!;
      const upper = (above + first) >> 1;
      const lower = upper + (width >> 1);
      const chroma = width * height + (first >> 1);
      if (quads) paintQuads(words, quads, table, first >> 2, (end + 3) >> 2, upper, lower, chroma);
      else paintPairs(words, pixels, palette && table, first, end, upper, lower, chroma);
    }
  }
  return { fourcc: 'NV12', scale: 2, width: width * 2, height: height * 2, bytes, paint };
}

/** The usual case, and the hottest loop of a busy clip: four palette indices at a time. */
function paintQuads(
  words: Int32Array,
  quads: Int32Array,
  table: Int32Array,
  first: number,
  end: number,
  upper: number,
  lower: number,
  chroma: number,
): void {
  for (let at = first, to = 0; at < end; at = (at + 1) | 0, to = (to + 2) | 0) {
    const quad = quads[at]!;
    const a = table[quad & 255]!;
    const b = table[(quad >> 8) & 255]!;
    const c = table[(quad >> 16) & 255]!;
    const d = table[quad >>> 24]!;
    words[(upper + to) | 0] = words[(lower + to) | 0] = (a & 0xffff) | (b << 16);
    words[(upper + to + 1) | 0] = words[(lower + to + 1) | 0] = (c & 0xffff) | (d << 16);
    words[(chroma + to) | 0] = (a >>> 16) | (b & ~0xffff);
    words[(chroma + to + 1) | 0] = (c >>> 16) | (d & ~0xffff);
  }
}

/** Two pixels at a time, into a word of each of the two luma rows and one of chroma. */
function paintPairs(
  words: Int32Array,
  pixels: Picture['pixels'],
  table: Int32Array | null,
  first: number,
  end: number,
  upper: number,
  lower: number,
  chroma: number,
): void {
  for (let at = first; at < end; at += 2) {
    const left = table ? table[pixels[at]!]! : doubled(toYuv(pixels[at]!));
    const right = table ? table[pixels[at + 1]!]! : doubled(toYuv(pixels[at + 1]!));
    words[upper++] = words[lower++] = (left & 0xffff) | (right << 16);
    words[chroma++] = (left >>> 16) | (right & ~0xffff);
  }
}

/** Y twice in the low half, Cb and Cr in the high half. */
function doubled(yuv: number): number {
  return (yuv & 255) | (yuv << 8);
}

/** NV12 at the picture's own size, for screens too large to double. Four pixels share their mean chroma. */
export function plainPainter({ width, height }: Size): Painter {
  const bytes = new Uint8Array(width * height * 1.5);

  function paint({ pixels, palette, spans }: Picture): void {
    const table = palette?.map(toYuv);
    for (let i = 0; i < spans.length; i += 3) {
      const top = spans[i]! & ~1;
      for (let x = spans[i + 1]! & ~1; x < spans[i + 1]! + spans[i + 2]!; x += 2) {
        let cb = 2;
        let cr = 2;
        for (let corner = 0; corner < 4; corner++) {
          const at = (top + (corner >> 1)) * width + x + (corner & 1);
          const yuv = table ? table[pixels[at]!]! : toYuv(pixels[at]!);
          bytes[at] = yuv;
          cb += (yuv >> 8) & 255;
          cr += yuv >> 16;
        }
        const chroma = (height + top / 2) * width + x;
        bytes[chroma] = cb >> 2;
        bytes[chroma + 1] = cr >> 2;
      }
    }
  }
  return { fourcc: 'NV12', scale: 1, width, height, bytes, paint };
}

export function losslessPainter({ width, height }: Size): Painter {
  const colours = new Uint32Array(width * height);

  function paint({ pixels, palette, spans }: Picture): void {
    for (let i = 0; i < spans.length; i += 3) {
      const first = spans[i]! * width + spans[i + 1]!;
      for (let at = first; at < first + spans[i + 2]!; at++) {
        colours[at] = palette ? palette[pixels[at]!]! : pixels[at]!;
      }
    }
  }
  return { fourcc: 'BGR\0', scale: 1, width, height, bytes: new Uint8Array(colours.buffer), paint };
}
