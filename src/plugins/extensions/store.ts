import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as v from 'valibot';
import { messageOf } from '../../system/errors.js';
import { tryLock } from '../../system/lock.js';
import { within } from '../../system/time.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';
import { WorkQueue } from '../../system/work-queue.js';
import { withoutTimeout } from './guard.js';

const format = v.object({ version: v.literal(1), data: v.looseObject({}) });

/** A call that takes longer than this, such as one that waits for a run, releases the lock and goes on without it. */
const MAX_HOLD_MS = 10_000;
const MAX_WAIT_MS = 30_000;

type Fields = Record<string, unknown>;

/**
 * An extension's JSON object, in a file that several processes may use at once, such as the daemon and a command.
 *
 * A call into the extension holds a lock on the file, so that a short read-modify-write such as `store.count++` is
 * never lost. But a call may wait minutes for `bot.run()`, and must not block other processes meanwhile, so it gives
 * the lock up after a time. Saving therefore writes only the top-level keys that this process changed, and keeps the
 * file's values of the others. If two processes changed the same key, the later save wins.
 */
export class Store {
  /** Once this is set, changes stay in memory. */
  readOnly = false;
  private data: Fields | undefined;
  /** The extension's default values, as JSON. */
  private defaults = '';
  /** The data as it was last read or written, as JSON. A key that differs from it has been changed since. */
  private base = '';
  private readonly fileAccess = new WorkQueue();
  /** The open lock file, and how many calls hold it or wait for it. */
  private lock: { descriptor: number; held: boolean; users: number } | undefined;

  constructor(
    private readonly file: string,
    private readonly maxHoldMs = MAX_HOLD_MS,
  ) {}

  /**
   * The stored data. Keys that the file lacks, such as those of a newer extension, get their value from `initial`.
   */
  open<T extends object>(initial: T): T {
    if (Array.isArray(initial)) throw new Error('a store is an object, not an array');
    if (!this.data) {
      this.defaults = JSON.stringify(initial);
      this.data = { ...initial, ...this.read() } as Fields;
      this.base = JSON.stringify(this.data);
    }
    return this.data as T;
  }

  /** Reads the file, runs some of the extension's code, and saves what it changed. */
  async runAndSave<T>(work: () => T | Promise<T>): Promise<T> {
    const run = async (): Promise<T> => work();
    let result: Promise<T> | undefined;
    if (this.data && !this.readOnly) {
      await this.locked(async () => {
        await this.fileAccess.run(async () => this.mergeFromFile());
        result = run().finally(() => this.save());
        await within(this.maxHoldMs, result, () => new Error('it has held the lock too long'));
      }).catch(() => {
        // An error of `work` reaches the caller through `result`. If the file could not be locked or read, `work` runs
        // below without the lock: it may change nothing, and if it does, `save` throws the same error again.
      });
    }
    return result ?? run().finally(() => this.save());
  }

  /** Writes nothing unless something changed. */
  async save(): Promise<void> {
    if (this.readOnly || !this.data || JSON.stringify(this.data) === this.base) return;
    await this.locked(() =>
      this.fileAccess.run(async () => {
        this.mergeFromFile();
        const text = JSON.stringify(this.data);
        await writeVersioned(this.file, { version: 1, data: JSON.parse(text) }, 'private');
        this.base = text;
      }),
    );
  }

  /** Copies into memory each top-level key that another process has changed and this one has not. */
  private mergeFromFile(): void {
    const stored = this.read();
    if (!stored || JSON.stringify(stored) === this.base) return;
    const ours = this.data!;
    const base: Fields = JSON.parse(this.base);
    const theirs: Fields = { ...JSON.parse(this.defaults), ...stored };
    for (const key of Object.keys({ ...base, ...theirs })) {
      const [before, own, other] = [base, ours, theirs].map((fields) => JSON.stringify(valueAt(fields, key)));
      if (own === before && other !== before) overwrite(ours, key, valueAt(theirs, key));
    }
    this.base = JSON.stringify(theirs);
  }

  /** Runs `work` while this process holds the lock. Overlapping or nested calls in one process share the lock. */
  private async locked(work: () => Promise<void>): Promise<void> {
    mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
    this.lock ??= { descriptor: openSync(`${this.file}.lock`, 'a', 0o600), held: false, users: 0 };
    const { lock } = this;
    const deadline = performance.now() + MAX_WAIT_MS;
    lock.users += 1;
    try {
      while (!(lock.held ||= tryLock(this.file, lock.descriptor))) {
        if (performance.now() > deadline) throw new Error(`another dotscr is holding ${this.file}`);
        await withoutTimeout(() => delay(Math.random() * 100));
      }
      await work();
    } finally {
      if (--lock.users === 0) {
        closeSync(lock.descriptor);
        this.lock = undefined;
      }
    }
  }

  private read(): object | undefined {
    try {
      return readVersioned(this.file, format)?.data;
    } catch (error) {
      const advice = 'fix it, or delete it to start afresh';
      throw new Error(`cannot read ${this.file} (${messageOf(error)}); ${advice}`, { cause: error });
    }
  }
}

/** Sets a key. Arrays and objects are updated in place, since an extension may hold a reference to one. */
function overwrite(target: Fields, key: string, value: unknown): void {
  const existing = valueAt(target, key);
  if (value === undefined) {
    delete target[key];
  } else if (Array.isArray(existing) && Array.isArray(value)) {
    Object.assign(existing, value);
    existing.length = value.length;
  } else if (isFields(existing) && isFields(value)) {
    for (const inner of Object.keys({ ...existing, ...value }))
      overwrite(existing, inner, valueAt(value, inner));
  } else {
    Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
  }
}

/** Ignores inherited properties, since a key may come from a user name such as `__proto__` or `constructor`. */
function valueAt(fields: Fields, key: string): unknown {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !('toJSON' in value);
}
