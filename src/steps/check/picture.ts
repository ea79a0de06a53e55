import { colourAt, type Frame } from '../../emulator/frame.js';

/** Colours whose channels are all this close look the same on a screen. */
const INVISIBLE = 8;
/** A prime, so that the samples fall in step with no pattern or wallpaper. */
const STRIDE = 97;

/** Whether the whole screen is one colour. A single star is enough to make it not so. */
export function isBlank(frame: Frame): boolean {
  const { pixels } = frame;
  const first = colourAt(frame, 0);
  for (let index = 1; index < pixels.length; index++) {
    if (pixels[index] !== pixels[0] && !looksSame(colourAt(frame, index), first)) return false;
  }
  return true;
}

/** The share of the screen on which two pictures agree, from a few thousand samples. */
export function likeness(a: Frame, b: Frame): number {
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

export function looksSame(a: number, b: number): boolean {
  const near = (shift: number): boolean => Math.abs(((a >> shift) & 255) - ((b >> shift) & 255)) <= INVISIBLE;
  return near(16) && near(8) && near(0);
}
