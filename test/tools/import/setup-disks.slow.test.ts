import { existsSync, readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { floppyOf } from '../../support/disks.js';
import { logged, sandbox } from '../../support/sandbox.js';
import { setupDisks } from './disk-fixtures.js';

it('gives one message for a Setup that waits for a key, and writes nothing', async () => {
  const box = sandbox();
  const disks = (await setupDisks({ last: 'pause' })).map((files, i) =>
    box.write(`${i}.img`, floppyOf(files)),
  );
  const result = await box.dotscr(['import', ...disks]);
  const message = expect.stringMatching(/Setup stopped before it was done.*was \w+\.\w+,/);
  expect([result.exitCode, ...logged(result)]).toEqual([1, message]);
  expect([existsSync(box.data), readdirSync(box.tmp)]).toEqual([false, []]);
});
