import { existsSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Archive } from './archive.js';
import { idsIn, type Layout, RUN_FILES } from './layout.js';
import { isUnfinished, type RunRecord } from './record.js';

const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/**
 * Deletes the clips that come after the newest `keep_clips` or `keep_megabytes`, and returns their runs'
 * ids. Recipes, posters and unposted clips stay. It writes nothing, so it works on a full disk.
 * Call it within `archive.locked`.
 */
export function prune(archive: Archive, rule: Config['archive'], now: Date): string[] {
  clearAbandoned(archive.layout, now);
  const pruned: string[] = [];
  let clips = 0;
  let bytes = 0;
  for (const id of idsIn(archive.layout.root).reverse()) {
    const video = `${archive.layout.root}/${id}/${RUN_FILES.video}`;
    if (!existsSync(video)) continue;
    clips += 1;
    bytes += statSync(video).size;
    // The newest clip always stays: it is the one whose path a run has just printed.
    if (clips === 1 || (clips <= rule.keep_clips && bytes <= rule.keep_megabytes * 1e6)) continue;
    const run = archive.readOrSkip(id, 'info');
    if (!run || isSpared(run.record, rule)) continue;
    rmSync(video);
    pruned.push(id);
  }
  return pruned;
}

function isSpared({ posts }: RunRecord, rule: Config['archive']): boolean {
  return posts.length === 0 ? !rule.prune_unqueued : posts.some(isUnfinished);
}

/** A store may go on without the lock, so only what has long stood still was left by a killed one. */
function clearAbandoned(layout: Layout, now: Date): void {
  for (const id of idsIn(layout.incoming)) {
    const draft = join(layout.incoming, id);
    const changed = statSync(draft, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    if (now.getTime() - changed > ABANDONED_AFTER_MS) rmSync(draft, { recursive: true, force: true });
  }
  for (const id of idsIn(layout.queue)) {
    // In this order, a run that is being renamed from the one place to the other is seen in one of them.
    if (!existsSync(join(layout.incoming, id)) && !existsSync(layout.run(id))) rmSync(join(layout.queue, id));
  }
}
