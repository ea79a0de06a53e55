import type { Frame } from '../../emulator/frame.js';
import type { Normal } from '../../plugins/units/normal.js';
import { hasButton } from './button.js';
import { Desktop } from './desktop.js';
import { isBlank } from './picture.js';

/** A state of the screen that is a failure if it lasts too long. */
export type ScreenState = keyof Normal;

/** A stretch of time during which the screen has been in one state, in seconds of the recording. */
export interface Period {
  state: ScreenState;
  from: number;
  seconds: number;
}

/** A saver has appeared once the desktop is gone for this many ticks in a row. A shorter change may be the hourglass. */
const MIN_SAVER_TICKS = 4;

/** Classifies the screen at each tick, four times a second. */
export class ScreenTracker {
  readonly desktop = new Desktop();
  /** The current period. It is null while the picture moves and shows nothing wrong. */
  period: Period | null = null;
  /** The longest time between two frames, in seconds. */
  longestPause = 0;
  private lastChange = 0;
  private moved = false;
  private classified = false;
  private ticksOffDesktop = 0;
  private leftDesktop = false;

  constructor(private readonly normal: Normal) {}

  /** Whether anything but the desktop has been on screen for more than a moment. */
  get saverSeen(): boolean {
    return this.leftDesktop || this.desktop.covered;
  }

  frame({ time }: Frame): void {
    this.longestPause = Math.max(this.longestPause, time - this.lastChange);
    // The first frame is not a movement.
    this.moved ||= time > 0;
    this.lastChange = time;
    this.classified = false;
  }

  tick(frame: Frame, time: number): void {
    const state = this.classified ? this.period!.state : this.classify(frame);
    this.classified = !this.moved;
    this.ticksOffDesktop = state === 'desktop' ? 0 : this.ticksOffDesktop + 1;
    this.leftDesktop ||= this.ticksOffDesktop >= MIN_SAVER_TICKS;
    this.period = state && this.periodOf(state, time);
    this.moved = false;
  }

  private classify(frame: Frame): ScreenState | null {
    if (frame.text && this.normal.text !== true) return 'text';
    if (this.normal.box !== true && hasButton(frame)) return 'box';
    if (this.desktop.isShowing(frame, !this.moved)) return 'desktop';
    if (this.moved) return null;
    return isBlank(frame) ? 'blank' : 'still';
  }

  private periodOf(state: ScreenState, time: number): Period {
    // A saver that fails to start makes the desktop flicker, which must not start a new period.
    const start = state === 'desktop' && !this.saverSeen ? 0 : this.lastChange;
    const from = state === this.period?.state ? this.period.from : start;
    return { state, from, seconds: time - from };
  }
}
