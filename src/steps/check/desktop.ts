import { colourAt, copyFrame, type Frame } from '../../emulator/frame.js';
import { DetailMap, isBlank, isSamePicture, similarity } from './picture.js';

/** The fraction of pixels that must match the desktop. It is less than 1, since an icon may appear or disappear. */
const MIN_SIMILARITY = 0.95;
const MIN_VISIBLE_SHARE = 0.5;
/** A picture without a pointer is taken as the fully painted desktop once it has lasted this long. */
const SETTLE_MS = 1000;
/** The head of the mouse pointer is a white triangle with a black edge. Its base is this many rows below its tip. */
const HEAD_ROWS = 9;

/** Remembers what the desktop looked like before the saver started, and recognises it in later frames. */
export class Desktop {
  /** Whether a saver had already drawn over the desktop before the clip began. */
  covered = false;
  private picture: Frame | null = null;
  private withPointer = false;
  private settled = false;
  private saverOpened = false;

  learn(frame: Frame): void {
    if (frame.text) return;
    const similar = this.picture !== null && similarity(frame, this.picture) >= MIN_SIMILARITY;
    this.settled ||= this.picture !== null && frame.uptime - this.picture.uptime >= SETTLE_MS;
    if (hasPointer(frame)) {
      this.picture = copyFrame(frame);
      this.withPointer = true;
      // A saver's files may be opened while the desktop is still being painted.
      this.covered &&= similar;
    } else if (this.saverOpened) {
      this.covered ||= !similar;
    } else if (!this.withPointer && !this.settled && !isBlank(frame)) {
      this.picture = copyFrame(frame);
    }
  }

  saverStarted(frame: Frame): void {
    if (!this.withPointer && !frame.text && !isBlank(frame)) this.picture = copyFrame(frame);
    this.saverOpened = true;
  }

  /**
   * Whether most of the desktop is still on screen. Matching pixels are not enough, since a blank screen matches most
   * of a black desktop, so the amount of detail is compared too.
   */
  isMostlyVisible(frame: Frame): boolean {
    if (!this.picture || similarity(frame, this.picture) < MIN_VISIBLE_SHARE) return false;
    const detailOf = (picture: Frame): number => new DetailMap().update(picture).share;
    return detailOf(frame) >= MIN_VISIBLE_SHARE * detailOf(this.picture);
  }

  /**
   * Whether Windows is showing its desktop, which means that no saver is running. Many savers draw on a copy of the
   * desktop, and some restore it between scenes, but they hide the mouse pointer. So a frame counts only if it is
   * identical to the desktop, or if it is similar, is not moving and has the pointer.
   */
  isShowing(frame: Frame, still: boolean): boolean {
    if (!this.picture) return false;
    const share = similarity(frame, this.picture);
    if (share === 1 && isSamePicture(frame, this.picture)) return true;
    return still && share >= MIN_SIMILARITY && hasPointer(frame);
  }
}

/** Whether the mouse pointer is anywhere on screen. A saver hides it. */
function hasPointer(frame: Frame): boolean {
  const { width, height } = frame;
  for (let y = HEAD_ROWS; y < height; y++) {
    for (let x = 1; x < width - HEAD_ROWS; x += HEAD_ROWS - 1) {
      let at = y * width + x;
      if (!isWhite(colourAt(frame, at))) continue;
      const limit = at - Math.min(x, HEAD_ROWS - 1);
      while (at > limit && isWhite(colourAt(frame, at))) at--;
      if (isArrowHead(frame, at - HEAD_ROWS * width)) return true;
    }
  }
  return false;
}

function isArrowHead(frame: Frame, tip: number): boolean {
  for (let row = HEAD_ROWS; row >= 0; row--) {
    for (let column = 0; column <= row; column++) {
      const colour = colourAt(frame, tip + row * frame.width + column);
      if (column === 0 || column === row ? colour !== 0 : !isWhite(colour)) return false;
    }
  }
  return true;
}

/** A video card with six bits a channel may give 0xFC for white. */
function isWhite(colour: number): boolean {
  return (colour & 0xf8f8f8) === 0xf8f8f8;
}
