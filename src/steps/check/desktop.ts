import { copyFrame, type Frame } from '../../emulator/frame.js';
import { Detail } from './detail.js';
import { isBlank, isSamePicture, likeness } from './picture.js';
import { hasPointer } from './pointer.js';

/** Leaves room for an icon that has come or gone. */
const ALIKE = 0.95;
const MOST = 0.5;
/** Milliseconds for which a picture with no pointer must stand to be the desktop, and no step towards it. */
const SETTLED = 1000;

/** Learns the idle desktop from the pictures before the clip, and knows it when it shows again. */
export class Desktop {
  /** Whether a saver had covered it before the clip began. */
  covered = false;
  private picture: Frame | null = null;
  private withPointer = false;
  private settled = false;
  private saverOpened = false;

  learn(frame: Frame): void {
    if (frame.text) return;
    const alike = this.picture !== null && likeness(frame, this.picture) >= ALIKE;
    this.settled ||= this.picture !== null && frame.uptime - this.picture.uptime >= SETTLED;
    if (hasPointer(frame)) {
      this.picture = copyFrame(frame);
      this.withPointer = true;
      // A saver's files may be opened while the desktop is still being painted.
      this.covered &&= alike;
    } else if (this.saverOpened) {
      this.covered ||= !alike;
    } else if (!this.withPointer && !this.settled && !isBlank(frame)) {
      this.picture = copyFrame(frame);
    }
  }

  saverStarted(frame: Frame): void {
    if (!this.withPointer && !frame.text && !isBlank(frame)) this.picture = copyFrame(frame);
    this.saverOpened = true;
  }

  /** Whether a saver has left most of it on screen. A black desktop must not be taken for a blanked one. */
  isBehind(frame: Frame): boolean {
    if (!this.picture || likeness(frame, this.picture) < MOST) return false;
    return new Detail().update(frame).share >= MOST * new Detail().update(this.picture).share;
  }

  /**
   * Many savers draw on a copy of the desktop, and some put it back between scenes, but without the pointer.
   * So only the very same picture counts, or a similar one that stands still and has the pointer.
   */
  isShowing(frame: Frame, still: boolean): boolean {
    if (!this.picture) return false;
    const alike = likeness(frame, this.picture);
    if (alike === 1 && isSamePicture(frame, this.picture)) return true;
    return still && alike >= ALIKE && hasPointer(frame);
  }
}
