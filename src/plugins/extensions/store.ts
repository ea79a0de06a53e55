import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import * as v from 'valibot';
import { messageOf } from '../../system/errors.js';
import { tryLock } from '../../system/lock.js';
import { within } from '../../system/time.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';
import { offTheClock } from './guard.js';
import { merge } from './merge.js';

const format = v.object({ version: v.literal(1), data: v.looseObject({}) });

/** How long one call may have the store to itself. A longer one goes on beside the others, and is merged. */
const TURN_MS = 2000;
const LONGEST_WAIT_MS = 20_000;

/** An extension's JSON object, in a file that is only ever replaced whole, and that processes share. */
export class Store {
  private data: object | undefined;
  private initial = '';
  /** The data as the file last had it. */
  private base = '';
  private writing: Promise<void> = Promise.resolve();
  /** The lock's descriptor, and how many calls share it. */
  private lock: { descriptor: number; users: number } | undefined;

  constructor(private readonly file: string) {}

  /** What was stored, over `initial`, so that a newer extension's new keys get their defaults. */
  open<T extends object>(initial: T): T {
    if (Array.isArray(initial)) throw new Error('a store is an object, not an array');
    if (!this.data) {
      this.initial = JSON.stringify(initial);
      this.data = { ...initial, ...this.read() };
      this.base = JSON.stringify(this.data);
    }
    return this.data as T;
  }

  /** Runs some of the extension's code on the newest data, and saves what it changes. */
  async around<T>(work: () => Promise<T>): Promise<T> {
    let result: Promise<T> | undefined;
    const start = (): Promise<T> => (result ??= work().finally(() => this.save()));
    if (this.data) {
      // Code that changes nothing must work where nothing can be locked. A change meets the error again.
      await this.locked(async () => {
        await this.inOrder(async () => this.refresh());
        await within(TURN_MS, start(), () => new Error('its turn is over'));
      }).catch(() => {});
    }
    return start();
  }

  /** Writes nothing unless something changed. */
  async save(): Promise<void> {
    if (!this.data || JSON.stringify(this.data) === this.base) return;
    await this.locked(() =>
      this.inOrder(async () => {
        this.refresh();
        const text = JSON.stringify(this.data);
        await writeVersioned(this.file, { version: 1, data: JSON.parse(text) }, 'private');
        this.base = text;
      }),
    );
  }

  private refresh(): void {
    const stored = this.read();
    if (!stored || JSON.stringify(stored) === this.base) return;
    const text = JSON.stringify({ ...JSON.parse(this.initial), ...stored });
    merge(JSON.parse(this.base), this.data, JSON.parse(text));
    this.base = text;
  }

  private inOrder(work: () => Promise<void>): Promise<void> {
    return (this.writing = this.writing.then(work, work));
  }

  /** The lock is the process's: calls that overlap, or that lie within each other, share it. */
  private async locked(work: () => Promise<void>): Promise<void> {
    for (const start = performance.now(); !(this.lock ??= this.takeLock());) {
      if (performance.now() - start > LONGEST_WAIT_MS)
        throw new Error(`another dotscr is holding ${this.file}`);
      await offTheClock(() => delay(Math.random() * 100));
    }
    const { lock } = this;
    lock.users += 1;
    try {
      await work();
    } finally {
      if (--lock.users === 0) {
        closeSync(lock.descriptor);
        this.lock = undefined;
      }
    }
  }

  private takeLock(): Store['lock'] {
    mkdirSync(dirname(this.file), { recursive: true, mode: 0o700 });
    const descriptor = openSync(`${this.file}.lock`, 'a', 0o600);
    let taken = false;
    try {
      taken = tryLock(this.file, descriptor);
      return taken ? { descriptor, users: 0 } : undefined;
    } finally {
      if (!taken) closeSync(descriptor);
    }
  }

  private read(): object | undefined {
    try {
      return readVersioned(this.file, format)?.data;
    } catch (error) {
      throw new Error(
        `cannot read ${this.file} (${messageOf(error)}); mend it, or delete it to start afresh`,
        { cause: error },
      );
    }
  }
}
