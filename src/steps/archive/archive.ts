import { join } from 'node:path';
import type { ReplyTo } from '../../plugins/destinations/destination.js';
import type { Context, Logger } from '../../system/context.js';
import { Failure, UsageError } from '../../system/errors.js';
import { type LockWait, withLock } from '../../system/lock.js';
import { idAfter, idsIn, Layout, RUN_FILES, writeFailure } from './layout.js';
import { type ClipRecord, isUnfinished, type RejectedRecord, type RunRecord } from './run-record.js';
import { messageName, RunIndex, sortKeyOf } from './run-index.js';
import { type NewRecord, readRecord, type RunFiles, storeRun, writeRecord } from './store.js';

/** A record and the paths of its files. A file may be absent: clips are pruned, and only a clip has one. */
export interface Run<R extends RunRecord = RunRecord> extends Required<RunFiles> {
  id: string;
  record: R;
  dir: string;
}

export interface Addressing extends Pick<RunRecord, 'upcoming' | 'ownTexts'> {
  /** The names of the destinations to queue for. A reply is queued only for the one that `replyTo` names. */
  destinations: string[];
  replyTo?: ReplyTo;
  /** A unique name by which `withKey` finds the run. */
  key?: string;
}

/** What the caller provides for a new run. */
type NewRun<R extends RunRecord> = Omit<NewRecord<R>, 'kind' | 'posts'> & RunFiles;

/** The archive has a folder per run. Reading and storing need no lock. `save`, and so all posting, needs `locked`. */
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

  /** An `upcoming` clip is not queued for any destination until its turn comes. */
  storeClip({ destinations, ...clip }: NewRun<ClipRecord> & Addressing): Promise<Run<ClipRecord>> {
    const posts = clip.upcoming ? [] : queuedFor(destinations, clip.replyTo);
    return this.store({ kind: 'clip', ...clip, posts });
  }

  storeRejection(rejection: NewRun<RejectedRecord>): Promise<Run<RejectedRecord>> {
    return this.store({ kind: 'rejected', ...rejection, posts: [] });
  }

  storeText({ text, destinations, replyTo, key }: Addressing & { text: string }): Promise<Run> {
    const description = { caption: text, followup: null, altText: '', sensitive: false, warning: null };
    return this.store({ kind: 'text', description, key, replyTo, posts: queuedFor(destinations, replyTo) });
  }

  /** Saves run one at a time, because destinations update a run concurrently and the last write must be the newest. */
  async save(run: Run): Promise<void> {
    const saving = this.lastSave.then(() => writeRecord(run.dir, run.record));
    this.lastSave = saving.catch(() => {});
    await saving.catch((error: unknown) => {
      throw writeFailure(this.layout.root, error);
    });
  }

  /** Makes an upcoming clip the newest run, as if it had just been recorded. The caller queues and saves it. */
  endUpcoming({ record }: Run): void {
    delete record.upcoming;
    record.queuedAt = this.context.now().toISOString();
    record.sortKey = idAfter(this.lastKey() ?? record.id);
  }

  /**
   * The run with this id or unique start of an id. `last` is the newest clip that was not recorded ahead, and
   * `next` the first upcoming one.
   */
  find(name: string): Run {
    const { root } = this.layout;
    if (name.toLowerCase() === 'last') {
      for (const run of this.newestFirst()) if (isClip(run) && !isRecordedAhead(run)) return run;
      throw new UsageError(`The archive ${root} has no clip yet. Record one with "dotscr run".`);
    }
    if (name.toLowerCase() === 'next') {
      const [next] = this.upcoming();
      if (next) return next;
      throw new UsageError('There is no upcoming clip. "dotscr upcoming add RUN" lines one up.');
    }
    const ids = idsIn(root).filter((id) => name && id.startsWith(name));
    const [id, last] = [ids[0], ids.at(-1)];
    if (!id) throw new UsageError(`There is no run "${name}" in ${root}. "dotscr history" lists the runs.`);
    if (id !== last)
      throw new UsageError(`"${name}" fits ${ids.length} runs, from ${id} to ${last}. Give more of the id.`);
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
  *newestFirst(maxRuns = Infinity): Generator<Run> {
    for (const id of this.ids().reverse()) {
      const run = this.readOrSkip(id);
      if (!run) continue;
      yield run;
      if (--maxRuns === 0) return;
    }
  }

  /** The runs with a post that is pending or waits for the owner, oldest first. */
  unfinished(level: keyof Logger = 'warn'): Run[] {
    return this.index
      .current()
      .flatMap(({ id, unfinished }) => (unfinished && this.readOrSkip(id, level)) || [])
      .filter((run) => run.record.posts.some(isUnfinished));
  }

  /**
   * The upcoming clips, in the order in which they go out: those whose time has come, the owner's others, those
   * that were recorded ahead, and those whose time is still to come.
   */
  upcoming(): Run<ClipRecord>[] {
    const now = this.context.now();
    const clips = this.index
      .current()
      .flatMap(({ id, upcoming }) => (upcoming && this.readOrSkip(id)) || [])
      .filter(isClip)
      .filter(({ record }) => record.upcoming);
    const position = ({ record }: Run): number => record.upcoming?.position ?? Number.MAX_SAFE_INTEGER;
    clips.sort((a, b) => position(a) - position(b));
    const timed = clips.filter(timeOf).sort((a, b) => timeOf(a)!.getTime() - timeOf(b)!.getTime());
    return [
      ...timed.filter((clip) => isReady(clip, now)),
      ...clips.filter((clip) => !timeOf(clip)),
      ...timed.filter((clip) => !isReady(clip, now)),
    ];
  }

  /** Returns `undefined` for a damaged run, and logs that once. */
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
    return this.withPaths(readRecord(this.layout, id));
  }

  private async store<R extends RunRecord>(content: NewRecord<RunRecord> & RunFiles): Promise<Run<R>> {
    try {
      const record = await storeRun(this.layout, content, this.context.now(), this.lastKey());
      return this.withPaths(record as R);
    } catch (error) {
      throw writeFailure(this.layout.root, error);
    }
  }

  private lastKey(): string | undefined {
    const last = this.index.current().findLast(({ stamp }) => stamp);
    return last && sortKeyOf(last);
  }

  private withPaths<R extends RunRecord>(record: R): Run<R> {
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

function queuedFor(destinations: string[], replyTo: ReplyTo | undefined): RunRecord['posts'] {
  return destinations
    .filter((destination) => !replyTo || destination === replyTo.destination)
    .map((destination) => ({ destination, status: 'pending' }));
}

export function isClip(run: Run | undefined): run is Run<ClipRecord> {
  return run?.record.kind === 'clip';
}

/** The time that the owner has set for an upcoming clip, if any. */
export function timeOf({ record }: Run): Date | undefined {
  return record.upcoming?.at === undefined ? undefined : new Date(record.upcoming.at);
}

/** Whether an upcoming clip may go out now. */
export function isReady(run: Run, now: Date): boolean {
  return (timeOf(run) ?? now) <= now;
}

export function isRecordedAhead({ record }: Run): boolean {
  return record.upcoming !== undefined && record.upcoming.position === undefined;
}
