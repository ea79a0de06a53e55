import { renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import * as v from 'valibot';
import type { ReplyTo } from '../../plugins/destinations/destination.js';
import { nameOf } from '../../plugins/units/module.js';
import { Failure } from '../../system/errors.js';
import { readIfIntact } from '../../system/versioned-file.js';
import { idsIn, type Layout, RUN_FILES } from './layout.js';
import { isUnfinished, type RunRecord } from './run-record.js';
import { readRecord } from './store.js';

/** What the index keeps of a run. */
export interface RunSummary {
  id: string;
  sortKey?: string;
  /** The inode, size and change time of `run.json`. A damaged run has none, so that it is read again. */
  stamp?: string;
  /** Also true of a damaged run, which may have an unfinished post. */
  unfinished?: true;
  upcoming?: true;
  key?: string;
  /** The message that it answers. */
  answers?: string;
  /** Its image and module, if it counts towards a suspension. */
  module?: string;
  rejected?: true;
}

/** Validating each entry against a schema would be too slow, so only its stamp is checked, when it is used. */
const format = v.object({
  version: v.literal(1),
  runs: v.custom<RunSummary[]>((runs) => Array.isArray(runs) && runs.every(Boolean)),
});

/**
 * A cache that avoids reading every `run.json`. An entry is trusted only while its file is unchanged, so an index that is
 * missing, damaged or out of date costs time but changes no result.
 */
export class RunIndex {
  private known: Map<string, RunSummary> | undefined;
  private changed = false;

  constructor(private readonly layout: Layout) {}

  /** Every run as it is now, in the order in which they were made. */
  current(): RunSummary[] {
    const known = (this.known ??= byId(readIfIntact(this.layout.index, format)?.runs ?? []));
    const runs = idsIn(this.layout.root).map((id) => this.summary(id, known.get(id)));
    runs.sort((a, b) => Number(sortKeyOf(a) > sortKeyOf(b)) - Number(sortKeyOf(a) < sortKeyOf(b)));
    if (runs.length !== known.size || runs.some((run) => run !== known.get(run.id))) {
      this.known = byId(runs);
      this.changed = true;
    }
    return runs;
  }

  /** Changes whenever any process saves the index. It is much cheaper to call than `current`. */
  savedStamp(): string | undefined {
    return stampOf(this.layout.index);
  }

  /** Call it within the archive's lock. A failure, as on a full disk, only leaves the index stale. */
  save(): void {
    if (!this.known || !this.changed) return;
    const draft = `${this.layout.index}.tmp`;
    try {
      rmSync(draft, { force: true });
      writeFileSync(draft, JSON.stringify({ version: 1, runs: [...this.known.values()] }));
      renameSync(draft, this.layout.index);
      this.changed = false;
    } catch {
      // The next holder of the lock tries again.
    }
  }

  private summary(id: string, earlier: RunSummary | undefined): RunSummary {
    // The stamp is taken before the file is read, so a file that is replaced in between is read again next time.
    const stamp = stampOf(`${this.layout.root}/${id}/${RUN_FILES.record}`);
    if (stamp && earlier?.stamp === stamp) return earlier;
    try {
      return { id, stamp, ...summarise(readRecord(this.layout, id)) };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { id, unfinished: true, sortKey: earlier?.sortKey, key: earlier?.key };
    }
  }
}

export function sortKeyOf({ id, sortKey = id }: RunSummary): string {
  return sortKey;
}

export function messageName({ destination, message }: ReplyTo): string {
  return `${destination} ${JSON.stringify(message)}`;
}

function summarise(record: RunRecord): Omit<RunSummary, 'id' | 'stamp'> {
  const counts = record.kind !== 'text' && (record.counted ?? true);
  return {
    sortKey: record.sortKey,
    unfinished: record.posts.some(isUnfinished) || undefined,
    upcoming: record.upcoming && true,
    key: record.key,
    answers: record.replyTo && messageName(record.replyTo),
    module: counts ? `${record.recipe.image}/${nameOf(record.recipe)}` : undefined,
    rejected: record.kind === 'rejected' || undefined,
  };
}

function stampOf(path: string): string | undefined {
  try {
    const { ino, size, ctimeMs } = statSync(path);
    return `${ino} ${size} ${Math.round(ctimeMs)}`;
  } catch {
    return undefined;
  }
}

function byId(runs: RunSummary[]): Map<string, RunSummary> {
  return new Map(runs.map((run) => [run.id, run]));
}
