import { join } from 'node:path';
import type { ReplyTo } from '../../plugins/destinations/destination.js';
import type { Context, Logger } from '../../system/context.js';
import { Failure, UsageError } from '../../system/errors.js';
import { type LockWait, withLock } from '../../system/lock.js';
import { idsIn, Layout, RUN_FILES, writeFailure } from './layout.js';
import {
  type ClipRecord,
  type Delivery,
  isUnfinished,
  type RejectedRecord,
  type RunRecord,
  type TextRecord,
} from './record.js';
import { messageName, RunIndex, sortKeyOf } from './run-index.js';
import { type NewRecord, readRecord, type RunFiles, storeRun, writeRecord } from './store.js';

/** A record and the paths of its files. A file may be absent: clips are pruned, and only a clip has one. */
export interface Run<R extends RunRecord = RunRecord> {
  id: string;
  record: R;
  dir: string;
  edits: string;
  video: string;
  poster: string;
  screenshot: string;
}

export interface Addressing {
  /** The names of the destinations to queue for. With `replyTo`, only its own is taken from them. */
  destinations: string[];
  replyTo?: ReplyTo;
  /** A unique name by which `withKey` finds the run. */
  key?: string;
}

type ClipFacts = Pick<
  ClipRecord,
  'recipe' | 'description' | 'digest' | 'dimensions' | 'fingerprint' | 'counted'
>;
type RejectionFacts = Pick<RejectedRecord, 'recipe' | 'reason' | 'key' | 'counted'>;

/** A folder per run. Reading and storing need no lock; `save`, and so all posting, is done within `locked`. */
export class Archive {
  readonly layout: Layout;
  readonly index: RunIndex;
  /** What is wrong with each run that has been skipped, by id. */
  readonly damaged = new Map<string, string>();
  private lastSave = Promise.resolve();

  constructor(
    root: string,
    private readonly context: Pick<Context, 'log' | 'now'>,
  ) {
    this.layout = new Layout(root);
    this.index = new RunIndex(this.layout);
  }

  /** Throws `TryLater` if the lock is held, and still is after any `wait`. */
  locked<T>(work: () => Promise<T>, wait?: LockWait): Promise<T> {
    return withLock(this.layout.lock, () => work().finally(() => this.index.save()), wait);
  }

  storeClip(clip: ClipFacts & RunFiles & Addressing): Promise<Run<ClipRecord>> {
    const { recipe, description, digest, dimensions, fingerprint, counted } = clip;
    const facts = { recipe, description, digest, dimensions, fingerprint, counted };
    return this.store({ kind: 'clip', ...facts, ...addressed(clip) }, clip);
  }

  storeRejection(rejection: RejectionFacts & RunFiles): Promise<Run<RejectedRecord>> {
    const { recipe, reason, key, counted, ...files } = rejection;
    return this.store({ kind: 'rejected', recipe, reason, key, counted, posts: [] }, files);
  }

  storeText(post: Addressing & { text: string }): Promise<Run<TextRecord>> {
    const description = { caption: post.text, followup: null, altText: '', sensitive: false, warning: null };
    return this.store({ kind: 'text', description, ...addressed(post) }, {});
  }

  /** Saves take turns, since destinations work on one run side by side and the last write must be the newest. */
  async save(run: Run): Promise<void> {
    const saving = this.lastSave.then(() => writeRecord(run.dir, run.record));
    this.lastSave = saving.catch(() => {});
    await saving.catch((error: unknown) => {
      throw writeFailure(this.layout.root, error);
    });
  }

  /** The run with this id or unique start of an id; `last` is the newest clip. */
  find(name: string): Run {
    if (name.toLowerCase() === 'last') {
      for (const run of this.newestFirst()) if (run.record.kind === 'clip') return run;
      throw new UsageError(`The archive ${this.layout.root} has no clip yet. Record one with "dotscr run".`);
    }
    const [id, ...others] = idsIn(this.layout.root).filter((id) => name && id.startsWith(name));
    if (!id) {
      throw new UsageError(
        `There is no run "${name}" in ${this.layout.root}. "dotscr history" lists the runs.`,
      );
    }
    if (others.length > 0) {
      throw new UsageError(
        `"${name}" fits ${others.length + 1} runs, from ${id} to ${others.at(-1)}. Give more of the id.`,
      );
    }
    return this.read(id);
  }

  /** The run that was stored with this key, if any. A damaged one throws, since it may have been posted. */
  withKey(key: string): Run | undefined {
    const found = this.index.current().findLast((run) => run.key === key);
    return found && this.read(found.id);
  }

  /** The runs that answer a message. */
  answering(replyTo: ReplyTo): Run[] {
    const name = messageName(replyTo);
    return this.index.current().flatMap(({ id, answers }) => (answers === name && this.readOrSkip(id)) || []);
  }

  /** The ids of all runs, in the order in which they were made, whatever the clock said then. */
  ids(): string[] {
    return this.index.current().map(({ id }) => id);
  }

  /** Reads each run only when it is reached. A damaged one is logged and skipped. */
  *newestFirst(): Generator<Run> {
    for (const id of this.ids().reverse()) {
      const run = this.readOrSkip(id);
      if (run) yield run;
    }
  }

  /** The runs with a post that is pending or waits for the owner, oldest first. */
  unfinished(level: keyof Logger = 'warn'): Run[] {
    return this.index
      .current()
      .flatMap(({ id, unfinished }) => (unfinished && this.readOrSkip(id, level)) || [])
      .filter((run) => run.record.posts.some(isUnfinished));
  }

  readOrSkip(id: string, level: keyof Logger = 'info'): Run | undefined {
    try {
      return this.read(id);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const message = `Skipping a run: ${error.message}`;
      if (!this.damaged.has(id)) this.context.log[level](message);
      this.damaged.set(id, message);
      return undefined;
    }
  }

  private read(id: string): Run {
    return this.located(readRecord(this.layout, id));
  }

  private async store<R extends RunRecord>(content: NewRecord, files: RunFiles): Promise<Run<R>> {
    try {
      const last = this.index.current().findLast(({ stamp }) => stamp);
      const place = { now: this.context.now(), lastKey: last && sortKeyOf(last) };
      return this.located((await storeRun(this.layout, content, files, place)) as R);
    } catch (error) {
      throw writeFailure(this.layout.root, error);
    }
  }

  private located<R extends RunRecord>(record: R): Run<R> {
    const dir = this.layout.run(record.id);
    return {
      id: record.id,
      record,
      dir,
      edits: join(dir, RUN_FILES.edits),
      video: join(dir, RUN_FILES.video),
      poster: join(dir, RUN_FILES.poster),
      screenshot: join(dir, RUN_FILES.screenshot),
    };
  }
}

function addressed({ destinations, replyTo, key }: Addressing): Pick<RunRecord, 'key' | 'replyTo' | 'posts'> {
  const posts = destinations
    .filter((destination) => !replyTo || destination === replyTo.destination)
    .map((destination): Delivery => ({ destination, status: 'pending' }));
  return { key, replyTo, posts };
}

export function isClip(run: Run | undefined): run is Run<ClipRecord> {
  return run?.record.kind === 'clip';
}
