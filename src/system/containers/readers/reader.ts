import { type ChildEnd, findProgram, runChild } from '../../child.js';
import type { Format } from '../formats.js';
import { checkCount } from '../limits.js';

/** Far more than the listing of a container within the limits. */
const MAX_LISTING_BYTES = 64 << 20;

export const ENCRYPTED = 'is encrypted; unpack it with its password, and import the folder';

export interface ContainerFile {
  file: string;
  format: Format;
  signal: AbortSignal;
}

export interface ListedEntry {
  /** A lone compressed stream may have none. */
  name: string | undefined;
  /** A gap is the free space between a disk's partitions. */
  kind: 'file' | 'folder' | 'link' | 'gap';
  size: number;
  /** As `1993-01-01 12:00:00`, in UTC. */
  modified: string | undefined;
}

/** A program that reads containers. Both calls throw the reason if it cannot. */
export interface Reader {
  list(archive: ContainerFile): Promise<{ entries: ListedEntry[]; label?: string | undefined }>;
  /**
   * Passes on the content of every entry, in the listing's order. The program only prints it, so no name in
   * the container reaches the disk through it.
   */
  print(archive: ContainerFile, write: (chunk: Buffer) => void): Promise<void>;
}

export interface ReaderCommand {
  /** The first that is installed is taken. */
  programs: string[];
  debianPackage: string;
  args: string[];
  signal: AbortSignal;
}

export function damaged(format: Format): string {
  return format === 'disk'
    ? 'it is a damaged or copy-protected disk, or not one of DOS; make its image again, or copy its files'
    : 'it is damaged; copy it again';
}

/** Stops the program if `write` throws. */
export async function pipeFrom(command: ReaderCommand, write: (chunk: Buffer) => void): Promise<ChildEnd> {
  const { programs, debianPackage, args, signal } = command;
  const program = programs.map(findProgram).find(Boolean);
  if (!program) {
    throw new Error(`that needs the program ${programs[0]}; as root, run: apt-get install ${debianPackage}`);
  }
  return runChild(program, args, { signal, minutes: 10, onData: write });
}

export async function listingFrom(command: ReaderCommand): Promise<ChildEnd & { stdout: Buffer }> {
  const chunks: Buffer[] = [];
  let length = 0;
  const end = await pipeFrom(command, (chunk) => {
    if ((length += chunk.length) > MAX_LISTING_BYTES) checkCount(Infinity);
    chunks.push(chunk);
  });
  return { ...end, stdout: Buffer.concat(chunks) };
}
