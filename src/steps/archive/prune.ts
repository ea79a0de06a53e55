import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { ABANDONED_AFTER_MS, isDraft } from '../../system/replace-file.js';
import { ageOf } from '../../system/time.js';
import type { Archive } from './archive.js';
import { idsIn, type Layout, RUN_FILES } from './layout.js';
import { isUnfinished } from './run-record.js';

/** How many clips that still have to be posted are kept past the limits. The others are recorded again. */
const UNPOSTED_KEPT = 10;

/**
 * Deletes the clips that come after the newest `keep_clips` or `keep_megabytes`. Recipes and posters stay, and
 * upcoming clips neither go nor count. It writes nothing, so it works on a full disk. What it cannot delete does
 * not stop it: it returns those errors. Call it within `archive.locked`.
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
  const isWithinLimits = allowance(rule.keep_clips, rule.keep_megabytes);
  const isWithinReserve = allowance(UNPOSTED_KEPT, rule.keep_megabytes);
  const withClip: string[] = [];
  for (const { id, unfinished, upcoming } of archive.index.current()) {
    const hasClip = existsSync(fileOf(archive, id, 'video'));
    if (hasClip && !upcoming) withClip.push(id);
    // Listing every folder of many years would be slow, and the others are hardly ever written to.
    if (hasClip || unfinished) attempt(() => removeDrafts(archive.layout.run(id)));
  }
  for (const [age, id] of withClip.reverse().entries()) {
    const [video, copies] = [fileOf(archive, id, 'video'), fileOf(archive, id, 'copies')];
    const copyBytes = attempt(() => pruneCopies(archive, id)) ?? 0;
    const bytes = (statSync(video, { throwIfNoEntry: false })?.size ?? 0) + copyBytes;
    // The newest clip always stays: it is the one whose path a run has just printed.
    if (isWithinLimits(bytes) || age === 0) continue;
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

/** Adds up the clips that it is told of, and says whether they still fit. */
function allowance(clips: number, megabytes: number): (bytes: number) => boolean {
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

/** Not by `join`, which is measurably slow in an archive of many years. */
function fileOf({ layout }: Archive, id: string, file: keyof typeof RUN_FILES): string {
  return `${layout.root}/${id}/${RUN_FILES[file]}`;
}

/** A stored run is written to only within the lock, so any draft in its folder was left by a killed process. */
function removeDrafts(folder: string): void {
  for (const name of readdirSync(folder).filter(isDraft)) rmSync(join(folder, name));
}

/** A store may go on without the lock, so only an old draft was surely left by a killed process. */
function clearAbandoned(layout: Layout, now: Date): void {
  for (const id of idsIn(layout.incoming)) {
    const draft = join(layout.incoming, id);
    const changed = statSync(draft, { throwIfNoEntry: false })?.mtimeMs;
    if (changed !== undefined && ageOf(changed, now) > ABANDONED_AFTER_MS)
      rmSync(draft, { recursive: true, force: true });
  }
}
