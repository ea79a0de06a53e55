import { colourAt, type Frame } from '../../emulator/frame.js';

/** The arrow's head is a white triangle with a black edge. This many rows below its tip it is 8 pixels wide. */
const BASE = 9;

/** Whether Windows' arrow is anywhere on screen. A saver hides it. */
export function hasPointer(frame: Frame): boolean {
  const { width, height } = frame;
  for (let y = BASE; y < height; y++) {
    for (let x = 1; x < width - BASE; x += BASE - 1) {
      let at = y * width + x;
      if (!isWhite(colourAt(frame, at))) continue;
      const limit = at - Math.min(x, BASE - 1);
      while (at > limit && isWhite(colourAt(frame, at))) at--;
      if (isArrowHead(frame, at - BASE * width)) return true;
    }
  }
  return false;
}

function isArrowHead(frame: Frame, tip: number): boolean {
  for (let row = BASE; row >= 0; row--) {
    for (let column = 0; column <= row; column++) {
      const colour = colourAt(frame, tip + row * frame.width + column);
      if (column === 0 || column === row ? colour !== 0 : !isWhite(colour)) return false;
    }
  }
  return true;
}

/** A card with six bits a channel may give 0xFC. */
function isWhite(colour: number): boolean {
  return (colour & 0xf8f8f8) === 0xf8f8f8;
}
