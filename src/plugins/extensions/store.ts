import * as v from 'valibot';
import { messageOf } from '../../system/errors.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';

const format = v.object({ version: v.literal(1), data: v.looseObject({}) });

/** An extension's JSON object, in a file that is only ever replaced whole. */
export class Store {
  private data: object | undefined;
  private saved = '';
  private writing: Promise<void> = Promise.resolve();

  constructor(private readonly file: string) {}

  /** What was stored, over `initial`, so that a newer extension's new keys get their defaults. */
  open<T extends object>(initial: T): T {
    if (Array.isArray(initial)) throw new Error('a store is an object, not an array');
    if (!this.data) {
      this.data = { ...initial, ...this.read() };
      this.saved = JSON.stringify(this.data);
    }
    return this.data as T;
  }

  /** Writes nothing unless something changed, so a command that only looks cannot undo a daemon's work. */
  save(): Promise<void> {
    const write = async (): Promise<void> => {
      const text = this.data && JSON.stringify(this.data);
      if (!text || text === this.saved) return;
      await writeVersioned(this.file, { version: 1, data: JSON.parse(text) }, 'private');
      this.saved = text;
    };
    return (this.writing = this.writing.then(write, write));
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
