import { Failure } from '../errors.js';

const MIB = 2 ** 20;
const MAX_ENTRIES = 20_000;
const MAX_TOTAL_MIB = 1024;
const MAX_FILE_MIB = 256;
/** For files too large to be read whole, which are of use only as containers. */
const MAX_LARGE_MIB = 4096;
const MAX_CONTAINERS = 1000;
const MAX_DEPTH = 8;

export const MAX_FILE_BYTES = MAX_FILE_MIB * MIB;

/** Ends the whole import, even from inside a nested container. */
export class OverLimit extends Failure {}

export function checkCount(entries: number): void {
  if (entries > MAX_ENTRIES) throw new Error(`it has over the limit of ${MAX_ENTRIES} entries`);
}

/** `total` includes this file's `bytes`. */
export function checkSize(name: string, bytes: number, total: number): void {
  if (total > MAX_TOTAL_MIB * MIB) throw new Error(`its files are over the limit of ${MAX_TOTAL_MIB} MiB`);
  if (bytes > MAX_FILE_BYTES) throw new Error(tooLarge(name));
}

export function tooLarge(name: string): string {
  return `${JSON.stringify(name)} is over the limit of ${MAX_FILE_MIB} MiB for one file`;
}

/** Adds up what one command unpacks, across all its paths and levels. */
export class Budget {
  private entries = 0;
  private bytes = 0;
  private largeBytes = 0;
  private containers = 0;

  /** The largest size that one more file may have. */
  get maxNextFileBytes(): number {
    return Math.max(MAX_FILE_BYTES, MAX_LARGE_MIB * MIB - this.largeBytes);
  }

  addFile(input: string, bytes: number): void {
    this[bytes > MAX_FILE_BYTES ? 'largeBytes' : 'bytes'] += bytes;
    this.check(input, () => {
      checkCount(++this.entries);
      checkSize('', 0, this.bytes);
      if (this.largeBytes > MAX_LARGE_MIB * MIB) {
        throw new Error(`its disk images and other large files are over the limit of ${MAX_LARGE_MIB} MiB`);
      }
    });
  }

  addContainer(input: string, depth: number): void {
    this.check(input, () => {
      if (depth > MAX_DEPTH) throw new Error(`it lies deeper than the limit of ${MAX_DEPTH} containers`);
      if (++this.containers > MAX_CONTAINERS) {
        throw new Error(`the input has over the limit of ${MAX_CONTAINERS} containers`);
      }
    });
  }

  private check(input: string, limits: () => void): void {
    try {
      limits();
    } catch (error) {
      throw new OverLimit(`Cannot unpack ${input}: ${(error as Error).message}.`);
    }
  }
}
