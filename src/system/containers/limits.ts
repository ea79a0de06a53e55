import { Failure } from '../errors.js';

const MIB = 2 ** 20;
const MAX_ENTRIES = 20_000;
const MAX_TOTAL_BYTES = 1024 * MIB;
export const MAX_FILE_BYTES = 256 * MIB;
/**
 * The total for files above `MAX_FILE_BYTES`. Those are never read into memory, and are only opened as
 * containers.
 */
const MAX_LARGE_BYTES = 4096 * MIB;
const MAX_CONTAINERS = 1000;
const MAX_DEPTH = 8;

export const TOO_MANY_ENTRIES = `it has over the limit of ${MAX_ENTRIES} entries`;
const TOO_MANY_BYTES = `its files are over the limit of ${MAX_TOTAL_BYTES / MIB} MiB`;
const TOO_MANY_LARGE = `its disk images and other large files are over the limit of ${MAX_LARGE_BYTES / MIB} MiB`;
const TOO_MANY_CONTAINERS = `the input has over the limit of ${MAX_CONTAINERS} containers`;
const TOO_DEEP = `it lies deeper than the limit of ${MAX_DEPTH} containers`;

export function tooLarge(name: string): string {
  return `${JSON.stringify(name)} is over the limit of ${MAX_FILE_BYTES / MIB} MiB for one file`;
}

/** Applies the limits to a single zip, which may be read without a `Budget`. */
export function checkTotals(entries: number, bytes = 0): void {
  if (entries > MAX_ENTRIES) throw new Error(TOO_MANY_ENTRIES);
  if (bytes > MAX_TOTAL_BYTES) throw new Error(TOO_MANY_BYTES);
}

export class UnpackFailure extends Failure {
  constructor(container: string, cause: string, options?: ErrorOptions) {
    super(`Cannot unpack ${container}: ${cause}.`, options);
  }
}

/** Ends the whole import, even from inside a nested container. */
export class OverLimit extends UnpackFailure {}

/** Adds up what one command unpacks, across all its paths and levels. */
export class Budget {
  private entries = 0;
  private bytes = 0;
  private largeBytes = 0;
  private containers = 0;

  /** The largest size that one more file may have. */
  get maxNextFileBytes(): number {
    return Math.max(MAX_FILE_BYTES, MAX_LARGE_BYTES - this.largeBytes);
  }

  addFile(container: string, bytes: number): void {
    this[bytes > MAX_FILE_BYTES ? 'largeBytes' : 'bytes'] += bytes;
    if (++this.entries > MAX_ENTRIES) throw new OverLimit(container, TOO_MANY_ENTRIES);
    if (this.bytes > MAX_TOTAL_BYTES) throw new OverLimit(container, TOO_MANY_BYTES);
    if (this.largeBytes > MAX_LARGE_BYTES) throw new OverLimit(container, TOO_MANY_LARGE);
  }

  addContainer(container: string, depth: number): void {
    if (depth > MAX_DEPTH) throw new OverLimit(container, TOO_DEEP);
    if (++this.containers > MAX_CONTAINERS) throw new OverLimit(container, TOO_MANY_CONTAINERS);
  }
}
