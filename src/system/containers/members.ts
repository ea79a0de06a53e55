import { closeSync, mkdirSync, openSync, readSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';

/** A file or folder in a container, or in a folder that is being imported. */
export interface Member {
  /** The path as normalised by `memberPath`: in capitals, with forward slashes. */
  path: string;
  /** The path as it was found. */
  spelling: string;
  isFolder: boolean;
  time: Date;
  size: number;
  /** The file was packed under a name such as `SAVER.SC_`, and the last character could not be recovered. */
  isNameCut?: boolean;
  read(): Promise<Buffer>;
}

/** A member together with where its bytes are stored. */
export interface Stored extends Member {
  /** Where its bytes are stored uncompressed, if they are. `whole` means that `file` is the owner's own file. */
  place?: { file: string | Buffer; offset: number; whole?: boolean };
  /** Reads the first bytes of a large compressed member without unpacking all of it. */
  readStart?(length: number): Promise<Buffer>;
}

/** What a container or folder holds. */
export interface Contents {
  members: Stored[];
  /** The paths of the system files that were left out, such as THUMBS.DB. */
  clutter: string[];
  /** The paths of the symlinks and special files that were left out. */
  links: string[];
  /** The paths that this user has no permission to read. */
  unreadable?: string[];
  /** A disk's volume label. */
  label?: string;
}

export function memberFrom(path: string, content: Buffer, time: Date): Member {
  return { path, spelling: path, isFolder: false, time, size: content.length, read: async () => content };
}

/** Part of a file, without holding the rest in memory where that can be avoided. */
export async function bytesOf({ place, size, read }: Stored, start: number, length: number): Promise<Buffer> {
  if (!place) return (await read()).subarray(start, start + length);
  return readRange(place.file, place.offset + start, Math.max(0, Math.min(length, size - start)));
}

/** Returns fewer than `length` bytes if the file ends first. */
export function readRange(file: string | Buffer, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  const descriptor = openSync(file, 'r');
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
  } finally {
    closeSync(descriptor);
  }
}

export function filesOf<T extends Member>(members: T[]): T[] {
  return members.filter(({ isFolder }) => !isFolder);
}

/** Overwrites existing files in `dir`. Writing each file whole and synchronously is much faster than streaming it. */
export async function writeMembers(members: Member[], dir: string, signal: AbortSignal): Promise<void> {
  const folders = new Set<string>();
  for (const { path, isFolder, time, read } of members) {
    await pause();
    signal.throwIfAborted();
    const target = join(dir, path);
    const folder = isFolder ? target : dirname(target);
    if (!folders.has(folder)) mkdirSync(folder, { recursive: true });
    folders.add(folder);
    if (isFolder) continue;
    writeFileSync(target, await read());
    utimesSync(target, time, time);
  }
}
