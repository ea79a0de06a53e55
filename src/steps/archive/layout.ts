import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf, Failure, messageOf } from '../../system/errors.js';

export const RUN_FILES = {
  record: 'run.json',
  edits: 'edits.json.gz',
  video: 'clip.mp4',
  poster: 'poster.png',
  screenshot: 'screenshot.png',
} as const;

/** Where things are in an archive. Beside the runs are indexes, so that no everyday task reads them all. */
export class Layout {
  /** An empty file for each run with an unfinished post. */
  readonly queue: string;
  /** Runs being stored. Each is renamed into place when it is whole. */
  readonly incoming: string;
  readonly keys: string;
  /** What the outbox remembers of each destination. */
  readonly destinations: string;
  readonly lock: string;

  constructor(readonly root: string) {
    this.queue = join(root, '.queue');
    this.incoming = join(root, '.incoming');
    this.keys = join(root, '.keys');
    this.destinations = join(root, '.destinations');
    this.lock = join(root, '.lock');
  }

  run(id: string): string {
    return join(this.root, id);
  }

  /** A file that holds the id of the run with this key. */
  key(key: string): string {
    return join(this.keys, createHash('sha256').update(key).digest('hex'));
  }
}

const ID = /^\d{8}-\d{6}-\d{3}$/;

/** The UTC time to the millisecond, as in `20270131-235959-123`, so that ids sort by age. */
export function idAt(time: number): string {
  return new Date(time).toISOString().replace(/[-:Z]/g, '').replace(/[T.]/g, '-');
}

/** The names in a folder that are run ids, oldest first. */
export function idsIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => ID.test(name))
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
