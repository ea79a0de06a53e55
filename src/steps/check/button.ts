import { colourAt, type Frame } from '../../emulator/frame.js';

/** The size in pixels of a button's face, which is the flat area inside its bevel. */
const FACE = { minWidth: 24, maxWidth: 240, minHeight: 10, maxHeight: 48 };
/** A dialog box has at least this many pixels of plain background to the left and right of a button. */
const MARGIN = 12;

/**
 * Whether a Windows push button is on screen, which is how error and dialog boxes are detected. Every box has a
 * button, and its shape is the same in every colour scheme. The box's own frame is no use for this, since it may be
 * dithered or have the colour of the background.
 */
export function hasButton(frame: Frame): boolean {
  const { width, height } = frame;
  for (let x = FACE.minWidth; x < width; x += FACE.minWidth) {
    let run = 0;
    let above = -1;
    for (let y = 0; y < height - FACE.minHeight; y++) {
      const colour = colourAt(frame, y * width + x);
      if (colour !== above && run === 2 && isButton(frame, x, y)) return true;
      run = colour === above ? run + 1 : 1;
      above = colour;
    }
  }
  return false;
}

/** Whether (`x`, `top`) is in the top row of a button's face, just below the two light rows of its bevel. */
function isButton(frame: Frame, x: number, top: number): boolean {
  const { width, height } = frame;
  const at = (x: number, y: number): number =>
    x < 0 || x >= width || y < 0 || y >= height ? -1 : colourAt(frame, y * width + x);
  // The face is measured by its highlight, since the dotted focus rectangle may lie on its edge.
  const highlight = at(x, top - 1);
  let [left, right, bottom] = [x + 2, x, top];
  while (right - left < FACE.maxWidth && at(left - 3, top - 1) === highlight) left--;
  while (right - left < FACE.maxWidth && at(right + 1, top - 1) === highlight) right++;
  while (bottom - top < FACE.maxHeight && at(left - 1, bottom + 1) === highlight) bottom++;
  const [faceWidth, faceHeight] = [right - left + 1, bottom - top + 1];
  if (faceWidth < FACE.minWidth || faceWidth > FACE.maxWidth) return false;
  if (faceHeight < FACE.minHeight || faceHeight > FACE.maxHeight) return false;

  const row = (y: number, colour: number, margin = 0): boolean =>
    every(left - margin, right + margin, (x) => at(x, y) === colour);
  const column = (x: number, colour: number): boolean => every(top, bottom, (y) => at(x, y) === colour);
  const ring = (gap: number, topLeft: number, bottomRight: number): boolean =>
    row(top - gap, topLeft) &&
    column(left - gap, topLeft) &&
    row(bottom + gap, bottomRight) &&
    column(right + gap, bottomRight);
  // Some schemes give the outline the colour of the face or of the shadow.
  const [face, shadow, outline] = [at(left, top), at(x, bottom + 1), at(x, bottom + 3)];
  return (
    new Set([highlight, face, shadow]).size === 3 &&
    ring(1, highlight, shadow) &&
    ring(2, highlight, shadow) &&
    ring(3, outline, outline) &&
    row(bottom + 5, at(x, bottom + 5), MARGIN) &&
    !every(top + 2, bottom - 2, (y) => row(y, face, -2))
  );
}

function every(from: number, to: number, test: (position: number) => boolean): boolean {
  for (let position = from; position <= to; position++) if (!test(position)) return false;
  return true;
}
