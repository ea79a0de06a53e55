import type { Normal } from '../../plugins/units/normal.js';
import type { Look, Stretch } from './rules.js';

/** A picture that stops after fewer seconds has hung. After more, the saver has finished. */
const SHORTEST_SHOW = 8;
/** Of those, so many must come after the clip's first frame. */
const SHORTEST_SHOWN = 3;
/** Seconds for which a clip shows what a finished saver has left. */
const LINGER: Partial<Record<Look, number>> = { still: 3, blank: 0.5 };
/** A last pause of this length is cut off, if the saver has made none like it before. */
const DULL = 10;

/** Finds where a saver has finished, so that its clip can end there. */
export class Ending {
  /** The second at which the clip ends. Until that is `sure`, a new frame takes it back. */
  to: number | null = null;
  sure = false;

  constructor(private readonly normal: Normal) {}

  frame(): void {
    if (!this.sure) this.to = null;
  }

  /** Whether a stretch may be the end of a show that began at `opening`. One that the check `fails` surely is. */
  takes({ look, from, seconds }: Stretch, time: number, opening: number, fails: boolean): boolean {
    // A saver that is known to stand still has not hung, however soon it does.
    const known = look === 'still' && this.normal.still;
    const hadShow = known
      ? from > 0 && from >= opening
      : from >= Math.max(SHORTEST_SHOW, opening + SHORTEST_SHOWN);
    if (!hadShow || seconds < (LINGER[look] ?? Infinity)) return false;
    this.to ??= time;
    this.sure = fails;
    return true;
  }

  /** The recording is over, with this stretch. */
  end(stretch: Stretch | null, longestPause: number): void {
    if (!this.sure && (stretch?.seconds ?? 0) < Math.max(DULL, 2 * longestPause)) this.to = null;
  }
}
