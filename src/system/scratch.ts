import { lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { codeOf } from './errors.js';

/** Runs `work` in a fresh temporary folder, which is gone afterwards however the work ends. */
export async function withScratch<T>(work: (dir: string) => Promise<T>): Promise<T> {
  clearAbandoned();
  const dir = mkdtempSync(join(tmpdir(), `dotscr-${process.pid}-`));
  const remove = (): void => rmSync(dir, { recursive: true, force: true, maxRetries: 3 });
  process.once('exit', remove);
  try {
    return await work(dir);
  } finally {
    process.off('exit', remove);
    remove();
  }
}

/** Removes this user's folders whose process was killed before it could. */
function clearAbandoned(): void {
  for (const name of readdirSync(tmpdir())) {
    const pid = /^dotscr-(\d+)-\w{6}$/.exec(name)?.[1];
    if (pid === undefined || isAlive(Number(pid))) continue;
    const dir = join(tmpdir(), name);
    const stats = lstatSync(dir, { throwIfNoEntry: false });
    if (stats?.isDirectory() && stats.uid === process.getuid?.())
      rmSync(dir, { recursive: true, force: true });
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
