import { join } from 'node:path';
import { expect, it } from 'vitest';
import { withInput } from '../../../src/tools/import/input.js';
import { disksIn, findInstaller } from '../../../src/tools/install/disks.js';
import { bytes, lzhOf } from '../../support/archives.js';
import { floppyOf } from '../../support/disks.js';
import { sandbox, testContext } from '../../support/sandbox.js';
import { rawZip } from '../import/fixtures.js';

const zipped = (...names) => rawZip(names.map((name) => ({ name })));
const extracting = (files) => bytes('MZ'.padEnd(99), lzhOf(files));

it.each([
  [
    'images beside a tool',
    () => ({ 'TOOL.EXE': '', '1.IMG': floppyOf({ 'SETUP.EXE': '' }) }),
    [['SETUP.EXE']],
    'SETUP.EXE',
  ],
  [
    'a zip for each disk',
    () => ({ 'B.ZIP': zipped('X/TWO'), 'A.ZIP': zipped('UNINSTAL.EXE', 'INSTALL.EXE') }),
    [['UNINSTAL.EXE', 'INSTALL.EXE'], ['TWO']],
    'INSTALL.EXE',
  ],
  [
    'an installer and its archive',
    () => ({ 'SETUP.EXE': '', 'A.ZIP': zipped('INSTALL.EXE') }),
    [['A.ZIP', 'SETUP.EXE']],
    'SETUP.EXE',
  ],
  [
    'an installer in a program',
    () => ({ 'GET.EXE': extracting({ 'SETUP.EXE': 'program' }) }),
    [['SETUP.EXE']],
    'SETUP.EXE',
  ],
  [
    'an installer that holds its files',
    () => ({ 'FISH.EXE': extracting({ 'DATA.1': 'files' }) }),
    [['FISH.EXE']],
    'FISH.EXE',
  ],
])('finds the disks and the program among %s', async (_, files, expected, program) => {
  const box = sandbox();
  for (const [name, content] of Object.entries(files())) box.write(`in/${name}`, content);
  await withInput([join(box.home, 'in')], testContext().signal, async (input) => {
    const disks = disksIn(input);
    expect(disks.map(({ members }) => members.map(({ path }) => path))).toEqual(expected);
    expect((await findInstaller(disks, undefined, 'in')).path).toBe(program);
  });
});

it.each([undefined, 'Fish Tank.exe'])(
  'runs a lone program with a long name (--program %s)',
  async (named) => {
    const path = sandbox().write('Fish Tank.exe', 'program');
    await withInput([path], testContext().signal, async (input) => {
      expect((await findInstaller(disksIn(input), named, 'in')).path).toBe('SETUP.EXE');
    });
  },
);
