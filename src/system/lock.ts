import { spawnSync } from 'node:child_process';
import { closeSync, ftruncateSync, mkdirSync, openSync, readFileSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { childEnvironment } from './child-environment.js';
import type { Context } from './context.js';
import { Failure, messageOf, TryLater } from './errors.js';
import { sleep } from './time.js';

const POLL_MS = 1000;

export interface LockWait extends Pick<Context, 'log' | 'signal'> {
  seconds: number;
  /** What to log as the wait begins, if it is not a run that waits. */
  notice?: string;
}

/**
 * Does `work` while holding the kernel's lock on a file, or throws `TryLater` if it is held, even by this
 * process. The kernel frees the lock when its holder dies, and never before: there is no time-out to guess.
 */
export async function withLock<T>(path: string, work: () => Promise<T>, wait?: LockWait): Promise<T> {
  const descriptor = openLockFile(path);
  try {
    await acquire(path, descriptor, wait);
    writePid(descriptor);
    return await work();
  } finally {
    closeSync(descriptor);
  }
}

function openLockFile(path: string): number {
  try {
    mkdirSync(dirname(path), { recursive: true });
    return openSync(path, 'a');
  } catch (error) {
    throw new Failure(
      `Cannot open the lock file: ${messageOf(error)}. This user must be able to write to it and to its folder. If root made it, change its owner.`,
    );
  }
}

/**
 * Whether the lock on an open file or folder was free, and is now ours until the descriptor is closed.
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
    const pid = /^\d+/.exec(readFileSync(path, 'utf8'))?.[0];
    const held = `Another dotscr${pid ? ` (process ${pid})` : ''} holds the lock ${path}.`;
    if (!wait || waited >= wait.seconds * 1000) throw new TryLater(`${held} Try again when it has finished.`);
    if (waited === 0) wait.log.info(wait.notice ?? `${held} The run waits for it.`);
    await sleep(POLL_MS, wait.signal);
    wait.signal.throwIfAborted();
  }
}

function writePid(descriptor: number): void {
  try {
    ftruncateSync(descriptor);
    writeSync(descriptor, `${process.pid}\n`);
  } catch {
    // The number only improves a message, and a full disk must not stop the run that would prune it.
  }
}
