import { execa } from 'execa';
import { childEnvironment } from '../../child-environment.js';
import { findProgram } from '../../child.js';
import type { Format } from '../formats.js';
import { checkCount } from '../limits.js';

const TIMEOUT_MS = 600_000;
/** Far more than the listing of a container within the limits. */
const LISTING_BYTES = 64 << 20;

export const ENCRYPTED = 'is encrypted; unpack it with its password, and import the folder';

export interface Archive {
  file: string;
  format: Format;
  signal: AbortSignal;
}

export interface Entry {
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
  list(archive: Archive): Promise<{ entries: Entry[]; label?: string | undefined }>;
  /**
   * Passes on the content of every entry, in the listing's order. The program only prints it, so no name in
   * the container reaches the disk through it.
   */
  print(archive: Archive, write: (chunk: Buffer) => void): Promise<void>;
}

export interface Command {
  /** The first that is installed is taken. */
  programs: string[];
  debianPackage: string;
  args: string[];
  signal: AbortSignal;
}

export interface Ending {
  ok: boolean;
  stderr: string;
}

export function damaged(format: Format): string {
  return format === 'disk'
    ? 'it is a damaged or copy-protected disk, or not one of DOS; make its image again, or copy its files'
    : 'it is damaged; copy it again';
}

/** Stops the program if `write` throws. */
export async function pipeFrom(command: Command, write: (chunk: Buffer) => void): Promise<Ending> {
  const { programs, debianPackage, args, signal } = command;
  const program = programs.map(findProgram).find(Boolean);
  if (!program) {
    throw new Error(`that needs the program ${programs[0]}; as root, run: apt-get install ${debianPackage}`);
  }
  const child = execa(program, args, {
    env: childEnvironment(),
    extendEnv: false,
    stdin: 'ignore',
    buffer: { stdout: false },
    timeout: TIMEOUT_MS,
    cancelSignal: signal,
    reject: false,
  });
  try {
    for await (const chunk of child.stdout) write(chunk);
  } catch (error) {
    child.kill('SIGKILL');
    await child;
    throw error;
  }
  const { exitCode, stderr } = await child;
  signal.throwIfAborted();
  return { ok: exitCode === 0, stderr };
}

export async function listingFrom(command: Command): Promise<Ending & { stdout: Buffer }> {
  const chunks: Buffer[] = [];
  let length = 0;
  const ending = await pipeFrom(command, (chunk) => {
    if ((length += chunk.length) > LISTING_BYTES) checkCount(Infinity);
    chunks.push(chunk);
  });
  return { ...ending, stdout: Buffer.concat(chunks) };
}
