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

/** How long one call may hold the lock. A longer one, such as one that waits for a run, goes on without it. */
const MAX_HOLD_MS = 10_000;
const MAX_WAIT_MS = 30_000;

type Fields = Record<string, unknown>;

/**
 * An extension's JSON object, in a file that processes share under a lock. Where calls overlap all the same, each
 * top-level key has the value of the last process that changed it.
 */
export class Store {
  /** Once this is set, changes stay in memory. */
  readOnly = false;
  private data: Fields | undefined;
  private initial = '';
  /** The data as the file last had it. */
  private base = '';
  private readonly fileAccess = new WorkQueue();
  /** The open lock file, and how many calls hold it or wait for it. */
  private lock: { descriptor: number; held: boolean; users: number } | undefined;

  constructor(
    private readonly file: string,
    private readonly maxHoldMs = MAX_HOLD_MS,
  ) {}

  /** What was stored, over `initial`, so that a newer extension's new keys get their defaults. */
  open<T extends object>(initial: T): T {
    if (Array.isArray(initial)) throw new Error('a store is an object, not an array');
    if (!this.data) {
      this.initial = JSON.stringify(initial);
      this.data = { ...initial, ...this.read() } as Fields;
      this.base = JSON.stringify(this.data);
    }
    return this.data as T;
  }

  /** Runs some of the extension's code on the newest data, and saves what it changes. */
  async around<T>(work: () => T | Promise<T>): Promise<T> {
    let result: Promise<T> | undefined;
    const run = async (): Promise<T> => work();
    const start = (): Promise<T> => (result ??= run().finally(() => this.save()));
    if (this.data && !this.readOnly) {
      // Code that changes nothing must work where nothing can be locked. A change meets the error again.
      await this.locked(async () => {
        await this.fileAccess.run(async () => this.refresh());
        await within(this.maxHoldMs, start(), () => new Error('it has held the lock too long'));
      }).catch(() => {});
    }
    return start();
  }

  /** Writes nothing unless something changed. */
  async save(): Promise<void> {
    if (this.readOnly || !this.data || JSON.stringify(this.data) === this.base) return;
    await this.locked(() =>
      this.fileAccess.run(async () => {
        this.refresh();
        const text = JSON.stringify(this.data);
        await writeVersioned(this.file, { version: 1, data: JSON.parse(text) }, 'private');
        this.base = text;
      }),
    );
  }

  /** Takes from the file each key that another process has changed, and this one has not. */
  private refresh(): void {
    const stored = this.read();
    if (!stored || JSON.stringify(stored) === this.base) return;
    const ours = this.data!;
    const base: Fields = JSON.parse(this.base);
    const theirs: Fields = { ...JSON.parse(this.initial), ...stored };
    for (const key of Object.keys({ ...base, ...theirs })) {
      const [before, own, other] = [base, ours, theirs].map((fields) => JSON.stringify(valueAt(fields, key)));
      if (own === before && other !== before) overwrite(ours, key, valueAt(theirs, key));
    }
    this.base = JSON.stringify(theirs);
  }

  /** The lock is the process's: calls that overlap, or that lie within each other, share it. */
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

/** Arrays and objects are filled in place, since an extension may keep a reference to one. */
function overwrite(target: Fields, key: string, value: unknown): void {
  const held = valueAt(target, key);
  if (value === undefined) {
    delete target[key];
  } else if (Array.isArray(held) && Array.isArray(value)) {
    Object.assign(held, value).length = value.length;
  } else if (isFields(held) && isFields(value)) {
    for (const inner of Object.keys({ ...held, ...value })) overwrite(held, inner, valueAt(value, inner));
  } else {
    Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
  }
}

/** A key may be a stranger's handle, such as `__proto__` or `constructor`. */
function valueAt(fields: Fields, key: string): unknown {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !('toJSON' in value);
}
