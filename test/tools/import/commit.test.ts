import { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withJob } from '../../../src/tools/import/import.js';
import { logged, sandbox, testApp } from '../../support/sandbox.js';
import { importInto, neProgram, snapshot } from './fixtures.js';

const isTemporary = (path) => /\/\.import-[^/]*\.tmp$/.test(path);

/** An imported saver, and a `--force` import of another one that makes `fault` of its third write or rename. */
async function replaceWith(call, fault) {
  const box = sandbox();
  box.write('A.SCR', neProgram({ description: 'SCRNSAVE : Old' }));
  await importInto(box, 'A.SCR');
  box.write('A.SCR', neProgram({ description: 'SCRNSAVE : New' }));
  const preload = box.write(
    'fault.cjs',
    `const fs = require('node:fs');
    const real = ${call};
    let count = 0;
    ${call} = (path, ...rest) => {
      if (!/\\.import-/.test(path) || ++count !== 3) return real(path, ...rest);
      fs.writeFileSync(path, 'half');
      ${fault};
    };
    require('node:module').syncBuiltinESMExports();`,
  );
  const before = snapshot(box.data);
  const result = await box.spawn(['import', 'A.SCR', '--force'], { NODE_OPTIONS: `--require ${preload}` });
  return { box, before, result };
}

it('leaves the folders as they were if the disk fills', async () => {
  const { box, before, result } = await replaceWith('fs.promises.writeFile', "throw new Error('ENOSPC')");
  expect([result.exitCode, ...logged(result)]).toEqual([
    1,
    expect.stringMatching(/ENOSPC.*Nothing was imported/),
  ]);
  expect(snapshot(box.data)).toEqual(before);
});

it('changes no file if it is killed while it writes, and later removes what that left', async () => {
  const { box, before, result } = await replaceWith(
    'fs.promises.writeFile',
    "process.kill(process.pid, 'SIGKILL')",
  );
  const after = Object.entries(snapshot(box.data));
  const leftovers = after.map(([path]) => path).filter(isTemporary);
  expect([result.signal, leftovers.length]).toEqual(['SIGKILL', 3]);
  expect(Object.fromEntries(after.filter(([path]) => !isTemporary(path)))).toEqual(before);

  for (const path of leftovers) utimesSync(path, 0, 0);
  await importInto(box, 'A.SCR', { force: true });
  expect(Object.keys(snapshot(box.data)).filter(isTemporary)).toEqual([]);
});

it('loses nothing if a file cannot be put in its place, and says that the import is incomplete', async () => {
  const { box, before, result } = await replaceWith('fs.renameSync', "throw new Error('EBUSY')");
  expect([result.exitCode, ...logged(result)]).toEqual([1, expect.stringMatching(/EBUSY.*is incomplete/)]);
  expect(Object.values(snapshot(box.data))).toEqual(expect.arrayContaining(Object.values(before)));
  expect(readdirSync(join(box.data, 'units'))).toEqual(['A.js']);
});

it('names the temporary folder if that is the one that fills', async () => {
  const fill = async () => writeFileSync('/dev/full', 'x');
  await expect(withJob({}, testApp(sandbox().config()), fill)).rejects.toThrow(/is full\. .*TMPDIR/);
});
