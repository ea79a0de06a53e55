import { spawnSync } from 'node:child_process';
import {
  closeSync,
  fstatSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  readSync,
  rmdirSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { childEnvironment } from './child-environment.js';
import type { Context } from './context.js';
import { Failure, messageOf, TryLater } from './errors.js';
import { sleep } from './time.js';

const POLL_MS = 1000;

export interface LockWait extends Pick<Context, 'log' | 'signal'> {
  seconds: number;
  /** The message to log when the wait begins. The default says that a run is waiting. */
  notice?: string;
}

/**
 * Does `work` while holding the kernel's lock on a file, or throws `TryLater` if it is held, even by this
 * process. The kernel releases the lock when its holder dies, so there are no stale locks to expire.
 */
export async function withLock<T>(path: string, work: () => Promise<T>, wait?: LockWait): Promise<T> {
  const { descriptor } = openLockFile(path);
  try {
    await acquire(path, descriptor, wait);
    writePid(descriptor);
    return await work();
  } finally {
    closeSync(descriptor);
  }
}

/** As `withLock`, but the lock file is removed afterwards, and so are the folders made for it if they are empty. */
export async function withTemporaryLock<T>(path: string, work: () => Promise<T>, wait: LockWait): Promise<T> {
  for (;;) {
    const { descriptor, created } = openLockFile(path);
    try {
      await acquire(path, descriptor, wait);
      // If the previous holder deleted the file while we waited, our lock excludes nobody, so we start again.
      if (statSync(path, { throwIfNoEntry: false })?.ino !== fstatSync(descriptor).ino) continue;
      writePid(descriptor);
      return await work().finally(() => removeLockFile(path, created));
    } finally {
      closeSync(descriptor);
    }
  }
}

function removeLockFile(path: string, created: string | undefined): void {
  try {
    rmSync(path);
    for (let dir = dirname(path); created && dir.startsWith(created); dir = dirname(dir)) rmdirSync(dir);
  } catch {
    // The folder is not empty, so it stays.
  }
}

/** `created` is the outermost folder that had to be made. */
function openLockFile(path: string): { descriptor: number; created: string | undefined } {
  try {
    const created = mkdirSync(dirname(path), { recursive: true });
    return { descriptor: openSync(path, 'a+'), created };
  } catch (error) {
    throw new Failure(
      `Cannot open the lock file: ${messageOf(error)}. This user must be able to write to it and to its folder. If root made it, change its owner.`,
    );
  }
}

/**
 * Tries to lock an open file or folder without waiting. The lock is held until the descriptor is closed.
 * Node has no flock(2). The lock that flock(1) takes on our descriptor stays with us when it exits.
 */
export function tryLock(path: string, descriptor: number): boolean {
  const { status, stderr, error } = spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
    env: childEnvironment({ PATH: `/usr/bin:/bin:${childEnvironment().PATH}` }),
    encoding: 'utf8',
  });
  if (status === 0 || (status === 1 && !stderr)) return status === 0;
  throw new Failure(
    error
      ? `Cannot run flock to lock ${path}: ${error.message}. Install util-linux.`
      : `Cannot lock ${path}: ${stderr.trim() || 'flock was killed'}. Its file system must support locks.`,
  );
}

async function acquire(path: string, descriptor: number, wait: LockWait | undefined): Promise<void> {
  for (let waited = 0; !tryLock(path, descriptor); waited += POLL_MS) {
    const pid = readPid(descriptor);
    const held = `Another dotscr${pid ? ` (process ${pid})` : ''} holds the lock ${path}.`;
    if (!wait || waited >= wait.seconds * 1000) throw new TryLater(`${held} Try again when it has finished.`);
    if (waited === 0) wait.log.info(wait.notice ?? `${held} The run waits for it.`);
    await sleep(POLL_MS, wait.signal);
    wait.signal.throwIfAborted();
  }
}

function readPid(descriptor: number): string | undefined {
  const bytes = Buffer.alloc(16);
  readSync(descriptor, bytes, 0, bytes.length, 0);
  return /^\d+/.exec(bytes.toString())?.[0];
}

function writePid(descriptor: number): void {
  try {
    ftruncateSync(descriptor);
    writeSync(descriptor, `${process.pid}\n`);
  } catch {
    // The pid is only used in a message. A full disk must not stop this run, which may free space by pruning.
  }
}
