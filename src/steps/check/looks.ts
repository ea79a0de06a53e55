import type { Frame } from '../../emulator/frame.js';
import type { Normal } from '../../plugins/units/normal.js';
import { hasButton } from './button.js';
import { Desktop } from './desktop.js';
import { isBlank } from './picture.js';
import type { Look, Stretch } from './rules.js';

/** This many looks in a row at something else are a saver; fewer may be an hourglass. */
const SAVER_LOOKS = 4;

/** Follows what the screen shows, from four looks a second. */
export class Looks {
  readonly desktop = new Desktop();
  /** Null while the picture moves and shows nothing amiss. */
  stretch: Stretch | null = null;
  longestPause = 0;
  private lastChange = 0;
  private moved = false;
  private examined = false;
  private looksAway = 0;
  private leftDesktop = false;

  constructor(private readonly normal: Normal) {}

  get saverSeen(): boolean {
    return this.leftDesktop || this.desktop.covered;
  }

  changed(time: number): void {
    this.longestPause = Math.max(this.longestPause, time - this.lastChange);
    // The first frame is new to us, but nothing has moved.
    this.moved ||= time > 0;
    this.lastChange = time;
    this.examined = false;
  }

  look(frame: Frame, time: number): void {
    const look = this.examined ? this.stretch!.look : this.classify(frame);
    this.examined = !this.moved;
    this.looksAway = look === 'desktop' ? 0 : this.looksAway + 1;
    this.leftDesktop ||= this.looksAway >= SAVER_LOOKS;
    if (look === null) this.stretch = null;
    else {
      const from = this.startOf(look);
      this.stretch = { look, from, seconds: time - from };
    }
    this.moved = false;
  }

  private classify(frame: Frame): Look | null {
    if (frame.text && this.normal.text !== true) return 'text';
    if (this.normal.box !== true && hasButton(frame)) return 'box';
    if (this.desktop.isShowing(frame, !this.moved)) return 'desktop';
    if (this.moved) return null;
    return isBlank(frame) ? 'blank' : 'still';
  }

  private startOf(look: Look): number {
    if (look === this.stretch?.look) return this.stretch.from;
    // A failed attempt to start the saver flickers, but is the same wait.
    if (look === 'desktop' && !this.saverSeen) return 0;
    return this.lastChange;
  }
}
