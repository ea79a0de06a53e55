import { chmodSync, mkdirSync, readdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { withZip } from '../../../src/system/containers/zip.js';
import { importPaths } from '../../../src/tools/import/import.js';
import { floppyOf } from '../../support/disks.js';
import { checkout, logged, sandbox, testApp } from '../../support/sandbox.js';
import { zipOf } from '../../support/zips.js';
import { filesIn, importInto, neProgram } from './fixtures.js';

const stored = async (box, zip) => Object.keys(await filesIn(join(box.data, 'payloads', zip)));

it('lets two imports take turns, so that both keep their work, and the second says that it waits', async () => {
  const box = sandbox();
  const start = (name) => {
    const app = testApp(box.config());
    const done = importPaths([box.write(`${name}/${name}.DLL`, neProgram())], { boot: false }, app);
    return done.then(() => app.lines);
  };
  expect(await Promise.all(['FINS', 'GILLS'].map(start))).toEqual([
    [],
    [expect.stringMatching(/^info: Another import .* waits/)],
  ]);
  expect(await stored(box, 'LIBRARIES.zip')).toEqual(['WINDOWS/FINS.DLL', 'WINDOWS/GILLS.DLL']);
  expect(readdirSync(join(box.data, 'payloads'))).not.toContain('.import.lock');
});

it('warns of a folder and a file that it cannot read, and imports the rest', async () => {
  const box = sandbox();
  box.write('in/FISH.SCR', neProgram());
  chmodSync(box.write('in/private.txt', 'mine'), 0);
  mkdirSync(join(box.home, 'in/lost+found'), { mode: 0 });
  // Root reads anything unless it gives up these capabilities.
  const asUser = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : [];
  const [program, ...args] = [...asUser, process.execPath, join(checkout, 'bin/dotscr.js'), 'import', 'in'];
  const result = await execa(program, args, { cwd: box.home, env: box.env, extendEnv: false });
  expect(logged(result)).toContain('Left out "lost+found", "private.txt", which this user cannot read.');
  expect(await stored(box, 'FISH.zip')).toEqual(['WINDOWS/FISH.SCR']);
});

it('keeps 600 MB of other files out of the payload of a saver that lies beside them', async () => {
  const box = sandbox();
  box.write('in/FISH.SCR', neProgram());
  box.write('in/REEF.DAT', 'data');
  for (const name of ['a.mp4', 'b.mp4', 'films/c.mp4']) truncateSync(box.write(`in/${name}`, ''), 200e6);
  const { changes } = await importInto(box, 'in');
  expect(changes).toEqual([expect.stringMatching(/^Left out "c.mp4", "b.mp4", "a.mp4": .* 24 MiB/)]);
  expect(await stored(box, 'FISH.zip')).toEqual(['WINDOWS/FISH.SCR', 'WINDOWS/REEF.DAT']);
});

it.each([true, false])("reads only the start of a zip's large file (compressed: %s)", async (compress) => {
  const content = Buffer.alloc(17 << 20, 'a large file');
  const zip = sandbox().write('a.zip', await zipOf({ 'A.MP4': { compress, content } }));
  const start = await withZip(zip, ({ members }) => members[0].readStart(1000));
  expect(start).toEqual(content.subarray(0, 1000));
});

it.each([
  ['Windows 95', [{ 'SETUP.EXE': neProgram(), 'PRECOPY1.CAB': 'cut' }, { 'WIN95_02.CAB': 'cut' }]],
  ['Windows 3.0', [{ 'SETUP.EXE': neProgram(), 'SETUP.INF': '[setup]', 'KERNEL.EXE': 'SZ' }]],
])('names the disks of %s, and says that it is not supported', async (name, disks) => {
  const box = sandbox();
  disks.forEach((files, i) => box.write(`in/${i}.img`, floppyOf(files)));
  await expect(importInto(box, 'in')).rejects.toThrow(`it is ${name}, which is not supported`);
});

it('names the themes folder for a wallpaper', async () => {
  const box = sandbox();
  box.write('in/Blue Lace.rle', 'BM');
  const advice = `"Blue Lace.rle" is a picture. To use it as a wallpaper, copy it into ${box.data}/themes.`;
  await expect(importInto(box, 'in')).rejects.toThrow(advice);
});
