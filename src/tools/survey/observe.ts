import type { Frame, FrameWatcher } from '../../emulator/frame.js';
import type { App } from '../../pipeline/app.js';
import { capture } from '../../pipeline/capture.js';
import { stageRun } from '../../pipeline/stage.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Recipe } from '../../recipe.js';
import { Check } from '../../steps/check/check.js';
import type { Flashing } from '../../steps/check/flashing.js';
import type { Reason } from '../../steps/check/rejection.js';
import { allowance } from '../../steps/check/rules.js';
import { PosterPicker } from '../../steps/encode/poster.js';
import type { Picked } from '../../steps/pick/picked.js';
import { withScratch } from '../../system/scratch.js';

export interface Observation {
  recipe: Recipe;
  /** How much was recorded. */
  seconds: number;
  reason: Reason | null;
  flashing: Flashing | null;
  picture: Frame | null;
}

/** Just over the longest pause that the check lets pass. */
const LONGEST = 70;
/** In how many different seconds the picture must have changed. One burst may be a saver's last. */
const LIVELY = 3;

export class SeenEnough extends Error {}

/** Records a module for `seconds`, and goes on for as long as a run's check could not yet tell. */
export function observe(picked: Picked, seconds: number, app: App): Promise<Observation> {
  return withScratch(async (dir) => {
    const staged = await stageRun({ picked, dir, duration: Math.max(seconds + 1, LONGEST) }, app);
    const { normal } = staged;
    const flashing = app.config.check.flashing === 'skip' ? 'skip' : 'warn';
    const check = new Check({ recipe: staged.recipe, normal, flashing, stopEarly: true });
    const poster = new PosterPicker(3 * seconds);
    const timer = new Timer(seconds, check, normal);
    await capture({ record: { ...staged, watchers: [poster, timer] }, check }, app).catch(
      (error: unknown) => {
        if (!(error instanceof SeenEnough)) throw error;
        poster.end();
      },
    );
    return {
      recipe: { ...staged.recipe, start: check.start ?? staged.recipe.start },
      seconds: check.seconds,
      reason: check.rejection?.reason ?? null,
      flashing: check.flashing,
      picture: check.rejection ? check.rejection.screenshot : poster.best,
    };
  });
}

class Timer implements FrameWatcher {
  private readonly livelySeconds = new Set<number>();
  private lastDoubt = 0;

  constructor(
    private readonly least: number,
    private readonly check: Check,
    private readonly normal: Normal,
  ) {}

  frame({ time }: Frame): void {
    if (time > 0) this.livelySeconds.add(Math.floor(time));
  }

  tick(time: number): void {
    const look = this.check.doubt?.look;
    // A long pause on a picture need not be sat out, but a blank screen has yet to show anything.
    const declared =
      look !== undefined && allowance(this.normal, look) >= (look === 'still' ? LONGEST / 2 : LONGEST);
    if (look && look !== 'still' && !declared) this.lastDoubt = time;
    const lively = this.livelySeconds.size >= Math.min(LIVELY, this.least);
    if (time >= this.least && time - this.lastDoubt >= 0.5 && (lively || declared)) throw new SeenEnough();
  }
}
