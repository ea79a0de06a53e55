import type { Normal } from '../../plugins/units/normal.js';
import type { Period, ScreenState } from './screen-tracker.js';

/** Seconds that a saver must have run, in all and within the clip, to have finished. One that stops sooner has hung. */
const MIN_RUN = { total: 8, inClip: 3 };
/** Seconds for which the clip shows a finished saver's last picture. */
const HOLD: Partial<Record<ScreenState, number>> = { still: 3, blank: 0.5 };
/** A final pause this long is cut off, unless the saver made similar pauses before. */
const MIN_CUT_SECONDS = 10;

/** Finds where a saver has finished, so that its clip can end there. */
export class ClipEnd {
  /** In seconds of the recording. Until it is `final`, a new frame resets it. */
  time: number | null = null;
  final = false;

  constructor(private readonly normal: Normal) {}

  frame(): void {
    if (!this.final) this.time = null;
  }

  /** Whether the saver may have finished with this period. If so, a period that `failed` ends the clip instead. */
  endsWith({ state, from, seconds }: Period, now: number, clipStart: number, failed: boolean): boolean {
    // A saver that is declared to stand still has not hung, however soon it stops.
    const ranLongEnough =
      state === 'still' && this.normal.still
        ? from > 0 && from >= clipStart
        : from >= Math.max(MIN_RUN.total, clipStart + MIN_RUN.inClip);
    if (!ranLongEnough || seconds < (HOLD[state] ?? Infinity)) return false;
    this.time ??= now;
    this.final = failed;
    return true;
  }

  finish(last: Period | null, longestPause: number): void {
    if (!this.final && (last?.seconds ?? 0) < Math.max(MIN_CUT_SECONDS, 2 * longestPause)) this.time = null;
  }
}
