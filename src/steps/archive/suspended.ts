import type { Config } from '../../config/config.js';
import type { Recipe } from '../../recipe.js';
import { loggerFrom } from '../../system/context.js';
import { ageOf, DAY_MS } from '../../system/time.js';
import { Archive } from './archive.js';
import type { RejectedRecord } from './record.js';

/** The reason's code of a run that never came to a verdict: its unit threw, or the emulator hung. */
export const FAILED = 'failed';

export interface SuspendedModule extends Pick<Recipe, 'unit' | 'module' | 'image'> {
  /** In a row. */
  rejections: number;
  /** The id and the reason of the last of them. */
  run: string;
  reason: RejectedRecord['reason'];
  until: Date;
}

/** The modules that random picks leave out for now, on either image, latest first. */
export function suspendedModules(
  config: Config,
  now: Date,
  archive = new Archive(config.paths.archive, { log: loggerFrom(() => {}), now: () => now }),
): SuspendedModule[] {
  const { suspend_after, suspend_days } = config.check;
  if (suspend_after === 0) return [];
  /** For each module whose last run was rejected: that run, and how many in a row were. */
  const streaks = new Map<string, { run: string; rejections: number }>();
  for (const { id, module, rejected } of archive.index.current()) {
    if (module === undefined) continue;
    if (rejected) streaks.set(module, { run: id, rejections: (streaks.get(module)?.rejections ?? 0) + 1 });
    else streaks.delete(module);
  }
  return [...streaks.values()]
    .flatMap(({ run, rejections }) => {
      const record = archive.readOrSkip(run)?.record;
      if (record?.kind !== 'rejected') return [];
      const { recipe, reason, createdAt } = record;
      const until = new Date(Date.parse(createdAt) + suspend_days * DAY_MS);
      const isSuspended =
        ageOf(createdAt, now) < suspend_days * DAY_MS &&
        (rejections >= suspend_after || reason.code === FAILED);
      const { unit, module, image } = recipe;
      return isSuspended ? { unit, module, image, rejections, run, reason, until } : [];
    })
    .sort((a, b) => b.until.getTime() - a.until.getTime());
}
