import { mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf } from '../../system/errors.js';
import { replaceFile } from '../../system/replace-file.js';
import { decodeText } from '../../system/text.js';

const VERSION = 1;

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
      this.saved = this.serialised();
    }
    return this.data as T;
  }

  /** Writes nothing unless something changed, so a command that only looks cannot undo a daemon's work. */
  save(): Promise<void> {
    const write = async (): Promise<void> => {
      const text = this.data && this.serialised();
      if (!text || text === this.saved) return;
      mkdirSync(dirname(this.file), { recursive: true });
      await replaceFile(this.file, text, 0o600);
      this.saved = text;
    };
    return (this.writing = this.writing.then(write, write));
  }

  private serialised(): string {
    return `${JSON.stringify({ version: VERSION, data: this.data })}\n`;
  }

  private read(): object {
    try {
      const { version, data } = JSON.parse(decodeText(readFileSync(this.file)));
      if (version !== VERSION) throw new Error(`expected format ${VERSION}, found ${version}`);
      if (typeof data !== 'object' || data === null) throw new Error('it has no data');
      return data;
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return {};
      throw new Error(
        `cannot read ${this.file} (${messageOf(error)}); mend it, or delete it to start afresh`,
        { cause: error },
      );
    }
  }
}
