import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { ABANDONED_AFTER_MS, isDraft } from '../../system/replace-file.js';
import { ageOf } from '../../system/time.js';
import type { Archive } from './archive.js';
import { idsIn, type Layout, RUN_FILES } from './layout.js';
import { isUnfinished } from './run-record.js';

/**
 * How many clips that still have to be posted are kept past the limits. The others are pruned, and recorded
 * again to be posted.
 */
const UNPOSTED_KEPT = 10;

/**
 * Deletes the oldest clips beyond `keep_clips` or `keep_megabytes`. Recipes and posters stay, and upcoming clips
 * are neither deleted nor counted. It writes nothing, so it works on a full disk. It goes on past a file that it
 * cannot delete, and returns those errors. Call it within `archive.locked`.
 */
export function prune(archive: Archive, rule: Config['archive'], now: Date): unknown[] {
  const errors: unknown[] = [];
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      errors.push(error);
    }
  };
  attempt(() => clearAbandoned(archive.layout, now));
  const isWithinLimits = budget(rule.keep_clips, rule.keep_megabytes);
  const isWithinReserve = budget(UNPOSTED_KEPT, rule.keep_megabytes);
  const withClip: string[] = [];
  for (const { id, unfinished, upcoming } of archive.index.current()) {
    const hasClip = existsSync(fileOf(archive, id, 'video'));
    if (hasClip && !upcoming) withClip.push(id);
    // Listing every run's folder would be slow in a large archive, and a finished, pruned run is rarely written to.
    if (hasClip || unfinished) attempt(() => removeDrafts(archive.layout.run(id)));
  }
  for (const [indexFromNewest, id] of withClip.reverse().entries()) {
    const [video, copies] = [fileOf(archive, id, 'video'), fileOf(archive, id, 'copies')];
    const copyBytes = attempt(() => pruneCopies(archive, id)) ?? 0;
    const bytes = (statSync(video, { throwIfNoEntry: false })?.size ?? 0) + copyBytes;
    // The newest clip always stays: it is the one whose path a run has just printed.
    if (isWithinLimits(bytes) || indexFromNewest === 0) continue;
    const posts = archive.readOrSkip(id)?.record.posts;
    if (!posts || (posts.length === 0 && !rule.prune_unqueued)) continue;
    if (posts.some(isUnfinished) && isWithinReserve(bytes)) continue;
    attempt(() => {
      rmSync(video, { force: true });
      rmSync(copies, { recursive: true, force: true });
    });
  }
  return errors;
}

/** Returns a function that adds one clip to a running total, and says whether the total is within both limits. */
function budget(clips: number, megabytes: number): (bytes: number) => boolean {
  let room = megabytes * 1e6;
  return (bytes) => (room -= bytes) >= 0 && --clips >= 0;
}

/** A destination's copy is needed only while a post is pending. Returns the bytes of those that stay. */
function pruneCopies(archive: Archive, id: string): number {
  const folder = fileOf(archive, id, 'copies');
  if (!existsSync(folder)) return 0;
  if (archive.readOrSkip(id)?.record.posts.some(({ status }) => status === 'pending'))
    return readdirSync(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0);
  rmSync(folder, { recursive: true, force: true });
  return 0;
}

/** This avoids `join`, which is measurably slow in an archive of many years. */
function fileOf({ layout }: Archive, id: string, file: keyof typeof RUN_FILES): string {
  return `${layout.root}/${id}/${RUN_FILES[file]}`;
}

/**
 * A stored run is written to only within the lock, so any temporary file in its folder was left by a killed
 * process.
 */
function removeDrafts(folder: string): void {
  for (const name of readdirSync(folder).filter(isDraft)) rmSync(join(folder, name));
}

/** New runs are stored without the lock, so only an old folder in `incoming` is sure to be from a killed process. */
function clearAbandoned(layout: Layout, now: Date): void {
  for (const id of idsIn(layout.incoming)) {
    const draft = join(layout.incoming, id);
    const changed = statSync(draft, { throwIfNoEntry: false })?.mtimeMs;
    if (changed !== undefined && ageOf(changed, now) > ABANDONED_AFTER_MS)
      rmSync(draft, { recursive: true, force: true });
  }
}
