import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, Failure, messageOf } from '../../system/errors.js';

export const RUN_FILES = {
  record: 'run.json',
  edits: 'edits.json.gz',
  video: 'clip.mp4',
  /** A folder of re-encoded copies, for destinations whose limits the clip does not meet. */
  copies: 'copies',
  poster: 'poster.png',
  screenshot: 'screenshot.png',
} as const;

/** The paths within an archive. Everything but the runs' folders can be deleted without losing a run or a post. */
export class Layout {
  readonly index: string;
  /** Runs being stored. Each is renamed into place when it is whole. */
  readonly incoming: string;
  /** What the outbox remembers of each destination. */
  readonly destinations: string;
  readonly reminders: string;
  readonly lock: string;
  /** Held by the one process that records clips ahead. */
  readonly aheadLock: string;

  constructor(readonly root: string) {
    this.index = join(root, '.index.json');
    this.incoming = join(root, '.incoming');
    this.destinations = join(root, '.destinations');
    this.reminders = join(root, '.reminders.json');
    this.lock = join(root, '.lock');
    this.aheadLock = join(root, '.ahead.lock');
  }

  run(id: string): string {
    return join(this.root, id);
  }
}

export const RUN_ID = /^\d{8}-\d{6}-\d{3}$/;

/** The UTC time to the millisecond, as in `20270131-235959-123`. */
export function idAt(time: number): string {
  return new Date(time).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
}

/** The id of the millisecond after this one. */
export function idAfter(id: string): string {
  return idAt(Date.parse(id.replace(/(....)(..)(..)-(..)(..)(..)-(...)/, '$1-$2-$3T$4:$5:$6.$7Z')) + 1);
}

/** The names in a folder that are run ids, sorted. */
export function idsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => RUN_ID.test(name))
      .sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw new Failure(`Cannot read the archive: ${messageOf(error)}. Check [paths] archive.`);
  }
}

/** A system error from writing to the archive, as a message for the owner. */
export function writeFailure(root: string, error: unknown): unknown {
  const code = codeOf(error);
  if (!code) return error;
  const advice =
    code === 'ENOSPC' || code === 'EDQUOT'
      ? 'Free some space, or keep fewer clips with [archive] keep_megabytes'
      : 'Check [paths] archive and its permissions';
  return new Failure(`Cannot write to the archive ${root}: ${messageOf(error)}. ${advice}.`);
}
