import { mkdirSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';

const MAX_ENTRIES = 20_000;
const MAX_TOTAL_MIB = 1024;
const MAX_FILE_MIB = 256;

/** A file or folder in a zip, or in a folder that is being imported. */
export interface Member {
  /** As `memberPath` spells it. */
  path: string;
  /** The path as it was found. */
  spelling: string;
  isFolder: boolean;
  time: Date;
  read(): Promise<Buffer>;
}

export function checkCount(entries: number): void {
  if (entries > MAX_ENTRIES) throw new Error(`it has over the limit of ${MAX_ENTRIES} entries`);
}

/** `total` includes this file's `bytes`. */
export function checkSize(name: string, bytes: number, total: number): void {
  if (total > MAX_TOTAL_MIB * 2 ** 20)
    throw new Error(`its files are over the limit of ${MAX_TOTAL_MIB} MiB`);
  if (bytes > MAX_FILE_MIB * 2 ** 20) {
    throw new Error(`${JSON.stringify(name)} is over the limit of ${MAX_FILE_MIB} MiB for one file`);
  }
}

export function filesOf(members: Member[]): Member[] {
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
