import { closeSync, mkdirSync, openSync, readSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';

/** A file or folder in a container, or in a folder that is being imported. */
export interface Member {
  /** As `memberPath` spells it. */
  path: string;
  /** The path as it was found. */
  spelling: string;
  isFolder: boolean;
  time: Date;
  size: number;
  /** It was packed, and nothing told the last character of its name. */
  isNameCut?: boolean;
  read(): Promise<Buffer>;
}

/** A member as its container or folder has it. */
export interface Stored extends Member {
  /** Where its bytes are stored uncompressed, if they are. `whole` means that `file` is the owner's own file. */
  place?: { file: string | Buffer; offset: number; whole?: boolean };
  /** Its first bytes, for a member that is compressed and too large to unpack only for those. */
  readStart?(length: number): Promise<Buffer>;
}

/** What a container or folder holds. */
export interface Contents {
  members: Stored[];
  /** The paths of the system files that were left out, such as THUMBS.DB. */
  clutter: string[];
  /** What was left out for being neither a file nor a folder. */
  links: string[];
  /** What a folder has, but this user cannot read. */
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

/** Fewer bytes if the file ends earlier. */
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

/** Writes over what `dir` holds. Whole files and synchronous calls cost far less than a stream for each. */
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
