import type { Normal } from '../../plugins/units/normal.js';
import type { Period, ScreenState } from './screen-tracker.js';

/**
 * A saver that stops moving has finished if it ran for 8 s of the recording, of which at least 3 s are in the clip.
 * If it stops sooner, it has hung.
 */
const MIN_RUN = { total: 8, inClip: 3 };
/** For how many seconds the clip shows the last picture of a saver that has finished. */
const HOLD: Partial<Record<ScreenState, number>> = { still: 3, blank: 0.5 };
/** A pause at the end of the recording is cut off if it lasts at least 10 s, and twice as long as any earlier pause. */
const MIN_CUT_SECONDS = 10;

/** Detects that a saver has finished drawing, so that its clip can end there. */
export class ClipEnd {
  /**
   * The time in the recording at which the clip ends, in seconds, or null. A new frame clears it, unless it is
   * `final`.
   */
  time: number | null = null;
  final = false;

  constructor(private readonly normal: Normal) {}

  frame(): void {
    if (!this.final) this.time = null;
  }

  /**
   * Sets the end of the clip if this still or blank period means that the saver has finished, and returns whether it
   * does. If the period has `failed` a rule, the end becomes final, and the caller does not reject the recording.
   */
  endIfFinished({ state, from, seconds }: Period, now: number, clipStart: number, failed: boolean): boolean {
    // If the unit declares a still picture as normal, the saver has not hung, however soon it stops.
    const ranLongEnough =
      state === 'still' && this.normal.still
        ? from > 0 && from >= clipStart
        : from >= Math.max(MIN_RUN.total, clipStart + MIN_RUN.inClip);
    if (!ranLongEnough || seconds < (HOLD[state] ?? Infinity)) return false;
    this.time ??= now;
    this.final = failed;
    return true;
  }

  /** Called when the recording is complete. A short pause at its end is kept. */
  finish(last: Period | null, longestPause: number): void {
    if (!this.final && (last?.seconds ?? 0) < Math.max(MIN_CUT_SECONDS, 2 * longestPause)) this.time = null;
  }
}
