import { once } from 'node:events';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { TryLater } from '../../src/system/errors.js';
import { withLock } from '../../src/system/lock.js';
import { checkout, scratch } from '../support/sandbox.js';

/** A process that takes the lock and starts a child that outlives it. */
const HOLDER = `
  const { withLock } = await import(process.argv[1]);
  const { spawn } = await import('node:child_process');
  await withLock(process.argv[2], () => new Promise(() => console.log(spawn('sleep', ['60']).pid)));
`;

test('a lock is held while its holder is stopped, and free as soon as it is killed', async () => {
  const path = join(scratch(), 'new folder', 'lock');
  const args = ['--input-type=module', '-e', HOLDER, join(checkout, 'dist/src/system/lock.js'), path];
  const holder = execa(process.execPath, args, { reject: false });
  const [orphan] = await once(holder.stdout, 'data');
  onTestFinished(() => void process.kill(Number(String(orphan))));

  holder.kill('SIGSTOP');
  await expect(withLock(path, async () => {})).rejects.toThrow(`process ${holder.pid}`);
  holder.kill('SIGKILL');
  await holder;
  expect(await withLock(path, async () => 'mine')).toBe('mine');
});

test('a lock excludes its own process too, and is freed after a failure', async () => {
  const path = join(scratch(), 'lock');
  await expect(withLock(path, () => withLock(path, async () => {}))).rejects.toThrow(TryLater);
  expect(await withLock(path, async () => 'free')).toBe('free');
});
