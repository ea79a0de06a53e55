import {
  closeSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readlinkSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { codeOf, diskFull, HostFailure } from './errors.js';
import { tryLock } from './lock.js';
import { draftOf, isDraft } from './replace-file.js';

/** dotscr 0.1 had no `run-` in the name, and took no lock. */
const NAME = /^dotscr-(\d+)-(run-)?\w{6}$/;

/**
 * The name of a symlink in a scratch folder. It points to a temporary file elsewhere, to be deleted with the
 * folder.
 */
const DRAFT_LINK = 'outside-draft';

/** The folders that this process is using. */
const inUse = new Set<string>();

/**
 * Runs `work` in a new temporary folder, and deletes the folder however the work ends. A lock shows other processes
 * that the folder is in use. The pid in its name is not enough, since dotscr is process 1 in every container.
 */
export async function withScratch<T>(work: (dir: string) => Promise<T>): Promise<T> {
  const { dir, descriptor } = createLockedFolder();
  const remove = (): void => removeFolder(dir);
  inUse.add(dir);
  process.once('exit', remove);
  try {
    ignoringErrors(clearAbandoned);
    return await work(dir);
  } finally {
    process.off('exit', remove);
    remove();
    inUse.delete(dir);
    closeSync(descriptor);
  }
}

/**
 * Names a temporary file beside `path` that is deleted with the scratch folder `dir`, and so is also cleaned up after
 * a kill. Each scratch folder can have only one.
 */
export function draftRemovedWith(dir: string, path: string): string {
  const draft = draftOf(resolve(path));
  // If the file system has no symlinks, the draft still works, but is not cleaned up after a kill.
  ignoringErrors(() => symlinkSync(draft, join(dir, DRAFT_LINK)));
  return draft;
}

/** The error to report for a failure while writing in `dir`. If the cause is a full disk, the error says so. */
export function explainFullDisk(error: unknown, dir: string): unknown {
  const codes = [error, (error as Error | undefined)?.cause].map(codeOf);
  if (!codes.includes('ENOSPC') && !codes.includes('EDQUOT')) return error;
  return inUse.has(dir)
    ? diskFull(tmpdir(), 'Free some space, or point TMPDIR at another disk')
    : diskFull(dir);
}

/** This retries, because another dotscr may delete the new folder as abandoned before we have locked it. */
function createLockedFolder(): { dir: string; descriptor: number } {
  for (;;) {
    const dir = makeFolder();
    const descriptor = openIfExists(dir);
    if (descriptor === undefined) continue;
    if (lockIfPossible(dir, descriptor) !== false && existsSync(dir)) return { dir, descriptor };
    closeSync(descriptor);
  }
}

function makeFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), `dotscr-${process.pid}-run-`));
  } catch (error) {
    throw new HostFailure(
      `Cannot make a folder in ${tmpdir()} (${codeOf(error)}). Point TMPDIR at one that can be written.`,
    );
  }
}

/** Deletes this user's scratch folders that were left behind by killed processes. */
function clearAbandoned(): void {
  for (const name of readdirSync(tmpdir())) {
    const [, pid, locking] = NAME.exec(name) ?? [];
    const dir = join(tmpdir(), name);
    if (pid === undefined || inUse.has(dir)) continue;
    const stats = lstatSync(dir, { throwIfNoEntry: false });
    if (!stats?.isDirectory() || stats.uid !== process.getuid?.()) continue;
    const descriptor = openIfExists(dir);
    if (descriptor === undefined) continue;
    const wasUnlocked = locking ? lockIfPossible(dir, descriptor) : undefined;
    if (wasUnlocked ?? !isOtherProcess(Number(pid))) removeFolder(dir);
    closeSync(descriptor);
  }
}

/** `undefined` where the folder cannot be locked at all, in which case the process id in its name decides. */
function lockIfPossible(dir: string, descriptor: number): boolean | undefined {
  try {
    return tryLock(dir, descriptor);
  } catch {
    return undefined;
  }
}

function openIfExists(dir: string): number | undefined {
  try {
    return openSync(dir, 'r');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

function removeFolder(dir: string): void {
  ignoringErrors(() => {
    const draft = readlinkSync(join(dir, DRAFT_LINK));
    if (isDraft(draft)) rmSync(draft);
  });
  ignoringErrors(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
}

function ignoringErrors(cleanUp: () => void): void {
  try {
    cleanUp();
  } catch {
    // A failed clean-up must not fail the work. The next run tries it again.
  }
}

function isOtherProcess(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
