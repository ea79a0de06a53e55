import type { Config } from '../../config/config.js';
import type { Recipe } from '../../recipe.js';
import { loggerFrom } from '../../system/context.js';
import { ageOf, DAY_MS } from '../../system/time.js';
import { Archive } from './archive.js';
import type { RejectedRecord, RunRecord } from './run-record.js';

/** 0.2 and 0.3 stored an error as a rejection with this code. It does not count towards a suspension. */
export const FAILED = 'failed';

export interface SuspendedModule extends Pick<Recipe, 'unit' | 'module' | 'image'> {
  /** How many of its runs in a row were rejected. */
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
  /** For each module: the ids of its rejected runs since it last passed. */
  const streaks = new Map<string, string[]>();
  for (const { id, module, rejected } of archive.index.current()) {
    if (module === undefined) continue;
    if (rejected) streaks.set(module, [...(streaks.get(module) ?? []), id]);
    else streaks.delete(module);
  }
  return [...streaks.values()]
    .filter((ids) => ids.length >= suspend_after)
    .flatMap((ids) => {
      const verdicts = ids.map((id) => archive.readOrSkip(id)?.record).filter(isVerdict);
      if (verdicts.length < suspend_after) return [];
      const { id, recipe, reason, createdAt } = verdicts.at(-1)!;
      if (ageOf(createdAt, now) >= suspend_days * DAY_MS) return [];
      const until = new Date(Date.parse(createdAt) + suspend_days * DAY_MS);
      const { unit, module, image } = recipe;
      return { unit, module, image, rejections: verdicts.length, run: id, reason, until };
    })
    .sort((a, b) => b.until.getTime() - a.until.getTime());
}

function isVerdict(record: RunRecord | undefined): record is RejectedRecord {
  return record?.kind === 'rejected' && record.reason.code !== FAILED;
}
