import { type Frame, type FrameWatcher, StopRecording } from '../../emulator/frame.js';
import type { App } from '../../pipeline/app.js';
import { capture } from '../../pipeline/capture.js';
import { stageRun } from '../../pipeline/stage.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Recipe } from '../../recipe.js';
import { Check } from '../../steps/check/check.js';
import type { Flashing } from '../../steps/check/flashing.js';
import type { Reason } from '../../steps/check/rejection.js';
import { allowedSeconds } from '../../steps/check/rules.js';
import { PosterPicker } from '../../steps/encode/poster.js';
import type { Picked } from '../../steps/pick/picked.js';
import { Failure, HostFailure } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';

export interface Observation {
  recipe: Recipe;
  /** How much was recorded. */
  seconds: number;
  reason: Reason | null;
  flashing: Flashing | null;
  picture: Frame | null;
}

/** Just over the longest pause that the check allows. */
const MAX_SECONDS = 70;
/** The picture must change in this many different seconds, since a saver may hang after one burst. */
const MIN_MOVING_SECONDS = 3;

/** Records a module for `seconds`, and then until the check has a verdict. */
export function observe(
  picked: Picked,
  seconds: number,
  app: App,
  others: FrameWatcher[] = [],
): Promise<Observation> {
  return withScratch(async (dir) => {
    const staged = await stageRun({ picked, dir, duration: Math.max(seconds + 1, MAX_SECONDS) }, app);
    const { normal } = staged;
    const flashing = app.config.check.flashing === 'skip' ? 'skip' : 'warn';
    const check = new Check({ recipe: staged.recipe, normal, flashing, stopEarly: true });
    const poster = new PosterPicker(3 * seconds);
    const watchers = [...others, poster, stopWhenWorking(seconds, check, normal)];
    await capture({ record: { ...staged, watchers }, check }, app);
    poster.end();
    return {
      recipe: { ...staged.recipe, start: check.start ?? staged.recipe.start },
      seconds: check.seconds,
      reason: check.rejection?.reason ?? null,
      flashing: check.flashing,
      picture: check.rejection ? check.rejection.screenshot : poster.best,
    };
  });
}

/** Whether an error of `observe` may be specific to its module. Any other error would happen with every module. */
export function mayBeSpecific(error: unknown, { context }: App): error is Failure {
  return !context.signal.aborted && error instanceof Failure && !(error instanceof HostFailure);
}

/** Stops the recording once it has lasted `minSeconds` and the saver is clearly working. */
function stopWhenWorking(minSeconds: number, check: Check, normal: Normal): FrameWatcher {
  const movingSeconds = new Set<number>();
  let lastSuspect = 0;
  return {
    frame({ time }) {
      if (time > 0) movingSeconds.add(Math.floor(time));
    },
    tick(time) {
      const state = check.screen.period?.state;
      // A state that the unit allows for a long time need not be waited out. A still picture qualifies sooner than
      // a blank screen, which has not yet shown that the saver works.
      const longPause = state === 'still' ? MAX_SECONDS / 2 : MAX_SECONDS;
      const declared = state !== undefined && allowedSeconds(normal, state) >= longPause;
      if (state && state !== 'still' && !declared) lastSuspect = time;
      const moving = movingSeconds.size >= Math.min(MIN_MOVING_SECONDS, minSeconds);
      if (time >= minSeconds && time - lastSuspect >= 0.5 && (moving || declared)) throw new StopRecording();
    },
  };
}
