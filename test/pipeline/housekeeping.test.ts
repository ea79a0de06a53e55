import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { xStandIn } from '../stand-ins/x.js';
import { cardSandbox } from '../steps/check/cards.js';
import { postingSandbox } from '../support/archived.js';
import { spyOnBuiltin } from '../support/builtins.js';
import { eventually, SHORT_RUN } from '../support/extensions.js';

test('what cannot be deleted costs one warning, and the runs go on', async () => {
  const box = await cardSandbox({ Good: 'clock' });
  await box.makeClip();
  const copies = join(box.runs()[0].dir, 'copies');
  fs.mkdirSync(copies);
  const { rmSync } = fs;
  // Permissions would not stop root. The run's temporary folder is deleted, and reports a failure all the same.
  spyOnBuiltin(fs, 'rmSync').mockImplementation((path, options) => {
    if (path !== copies) rmSync(path, options);
    if (path === copies || /-run-\w+$/.test(path))
      throw new Error(`EACCES: permission denied, rmdir '${path}'`);
  });
  await box.makeClip();
  await box.makeClip();
  expect(box.runs()).toHaveLength(3);
  expect(box.app.lines.filter((line) => line.startsWith('warn'))).toEqual([expect.stringContaining(copies)]);
});

test('a run waits for another dotscr that is posting, for as long as lock_wait allows', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const { waiting } = await box.archive.locked(async () => {
    const waiting = box.spawn(SHORT_RUN);
    let log = '';
    waiting.stderr.on('data', (data) => (log += data));
    expect((await box.dotscr(SHORT_RUN, { DOTSCR_POST_LOCK_WAIT: '1' })).exitCode).toBe(75);
    await eventually(() => expect(log).toContain('The run waits'));
    return { waiting };
  });
  expect([(await waiting).exitCode, x.posts().length]).toEqual([0, 1]);
});
