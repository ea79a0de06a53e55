import { colourAt, type Frame } from '../../emulator/frame.js';

export interface Size {
  width: number;
  height: number;
}

/** The part of a frame that painting needs. */
export type Picture = Pick<Frame, 'pixels' | 'palette' | 'spans'>;

const VGA: Size = { width: 640, height: 480 };

/**
 * A clip keeps one size even if the video mode changes. That is the size of its first frame, or 640x480 if that frame
 * is in text mode or no larger.
 */
export class Canvas implements Size {
  readonly width: number;
  readonly height: number;
  private fitted: Picture | null = null;

  constructor(first: Frame) {
    const own = !first.text && (first.width > VGA.width || first.height > VGA.height);
    // The width is a multiple of 4, since rows are copied a word at a time. The height is even, as 4:2:0 chroma
    // requires.
    this.width = own ? 4 * Math.ceil(first.width / 4) : VGA.width;
    this.height = own ? first.height + (first.height % 2) : VGA.height;
  }

  /** A frame of another size is enlarged by a whole factor, or shrunk, and centred on black. */
  fit(frame: Frame): Picture {
    const { width, height } = this;
    if (frame.width === width && frame.height === height) return frame;
    this.fitted ??= {
      pixels: new Uint32Array(width * height),
      palette: null,
      spans: everyRow(this),
    };
    const room = Math.min(width / frame.width, height / frame.height);
    const scale = room >= 1 ? Math.floor(room) : room;
    const across = Math.floor(frame.width * scale);
    const down = Math.floor(frame.height * scale);
    const corner = ((height - down) >> 1) * width + ((width - across) >> 1);
    const pixels = this.fitted.pixels.fill(0);
    for (let y = 0; y < down; y++) {
      const from = Math.floor(y / scale) * frame.width;
      for (let x = 0; x < across; x++) {
        pixels[corner + y * width + x] = colourAt(frame, from + Math.floor(x / scale));
      }
    }
    return this.fitted;
  }
}

/** The spans of a whole picture. */
export function everyRow({ width, height }: Size): Uint16Array {
  return Uint16Array.from(Array.from({ length: height }, (_, row) => [row, 0, width]).flat());
}
