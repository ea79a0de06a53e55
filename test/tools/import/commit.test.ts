import fs, { readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withJob } from '../../../src/tools/import/import.js';
import { spyOnBuiltin } from '../../support/builtins.js';
import { logged, sandbox, testApp } from '../../support/sandbox.js';
import { importInto, neProgram, snapshot } from './fixtures.js';

const isTemporary = (path) => /\/\.import-[^/]*\.tmp$/.test(path);

/** An imported saver, with another of the same name beside it. */
async function setUp() {
  const box = sandbox();
  box.write('A.SCR', neProgram({ description: 'SCRNSAVE : Old' }));
  await importInto(box, 'A.SCR');
  box.write('A.SCR', neProgram({ description: 'SCRNSAVE : New' }));
  return { box, before: snapshot(box.data) };
}

/** A `--force` import in which the third write or rename of a temporary file fails with `code`. */
async function replaceFailing(module, name, code) {
  const { box, before } = await setUp();
  const real = module[name];
  let count = 0;
  const spy = spyOnBuiltin(module, name).mockImplementation((path, ...rest) => {
    if (!isTemporary(path) || ++count !== 3) return real(path, ...rest);
    writeFileSync(path, 'half');
    throw new Error(code);
  });
  const result = await box.dotscr(['import', 'A.SCR', '--force']);
  spy.mockReset();
  return { box, before, result };
}

it('leaves the folders as they were if the disk fills', async () => {
  const { box, before, result } = await replaceFailing(fs.promises, 'writeFile', 'ENOSPC');
  expect([result.exitCode, ...logged(result)]).toEqual([
    1,
    expect.stringMatching(/ENOSPC.*Nothing was imported/),
  ]);
  expect(snapshot(box.data)).toEqual(before);
});

it('changes no file if it is killed while it writes, and later removes what that left', async () => {
  const { box, before } = await setUp();
  const preload = box.write(
    'kill.cjs',
    `const { promises } = require('node:fs');
    const real = promises.writeFile;
    let count = 0;
    promises.writeFile = async (path, ...rest) => {
      await real(path, ...rest);
      if (/\\.import-/.test(path) && ++count === 3) process.kill(process.pid, 'SIGKILL');
    };
    require('node:module').syncBuiltinESMExports();`,
  );
  const result = await box.spawn(['import', 'A.SCR', '--force'], { NODE_OPTIONS: `--require ${preload}` });
  const after = Object.entries(snapshot(box.data)).filter(([path]) => !path.endsWith('/.import.lock'));
  const leftovers = after.map(([path]) => path).filter(isTemporary);
  expect([result.signal, leftovers.length]).toEqual(['SIGKILL', 3]);
  expect(Object.fromEntries(after.filter(([path]) => !isTemporary(path)))).toEqual(before);

  for (const path of leftovers) utimesSync(path, 0, 0);
  await importInto(box, 'A.SCR', { force: true });
  expect(Object.keys(snapshot(box.data)).filter(isTemporary)).toEqual([]);
});

it('loses nothing if a file cannot be put in its place, and says that the import is incomplete', async () => {
  const { box, before, result } = await replaceFailing(fs, 'renameSync', 'EBUSY');
  expect([result.exitCode, ...logged(result)]).toEqual([1, expect.stringMatching(/EBUSY.*is incomplete/)]);
  expect(Object.values(snapshot(box.data))).toEqual(expect.arrayContaining(Object.values(before)));
  expect(readdirSync(join(box.data, 'units'))).toEqual(['A.js']);
});

it('names the temporary folder if that is the one that fills', async () => {
  const fill = async () => writeFileSync('/dev/full', 'x');
  await expect(withJob({}, testApp(sandbox().config()), fill)).rejects.toThrow(/is full\. .*TMPDIR/);
});
