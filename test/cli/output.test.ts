import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { checkout, logged, sandbox } from '../support/sandbox.js';

test('a command fails if its output cannot be written', async () => {
  const command = [process.execPath, join(checkout, 'bin/dotscr.js'), 'history', '--json'];
  const options = { env: sandbox().env, extendEnv: false, reject: false };
  const result = await execa('sh', ['-c', '"$@" >/dev/full', 'sh', ...command], options);
  expect([result.exitCode, logged(result)]).toEqual([1, [expect.stringMatching(/output.*no space left/)]]);
});

test('a reader that leaves early is no failure', async () => {
  const running = sandbox().spawn(['history', '--json']);
  running.stdout.destroy();
  expect(await running).toMatchObject({ exitCode: 0, stderr: '' });
});
