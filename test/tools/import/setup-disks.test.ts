import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { bytes, kwajOf, lzhOf, szddOf } from '../../support/archives.js';
import { floppyOf, sevenZipOf } from '../../support/disks.js';
import { logged, sandbox } from '../../support/sandbox.js';
import { setupDisks } from './disk-fixtures.js';
import { filesIn, importInto, neProgram } from './fixtures.js';

it('installs Windows from a 7z of floppy images, with its drivers, and tries a saver on it', async () => {
  const box = sandbox();
  const images = (await setupDisks()).map((files, i) => [`Windows/${i}.img`, floppyOf(files)]);
  const report = await box.json(['import', box.write('win.7z', sevenZipOf(Object.fromEntries(images)))]);
  expect(report).toMatchObject({ kind: 'windows', ready: ['SSSTARS'], notReady: [], warnings: [] });
  expect(report.windows).toMatchObject({
    display: 'SVGA256.DRV',
    wave: ['SNDBLST2.DRV'],
    midi: ['MSADLIB.DRV'],
    boot: { colours: 256 },
  });

  const again = await importInto(box, 'win.7z');
  expect(again.files.map(({ action }) => action)).toEqual(['unchanged', 'unchanged']);
  expect(again.ready).toEqual(['SSSTARS']);
});

it.each([
  ['a missing disk', {}, ([one, , three]) => [one, three], /setup disk 2 is missing/],
  [
    'a damaged disk',
    {},
    ([one, , three]) => [one, 'torn', three],
    /1.img: it is a damaged or copy-protected/,
  ],
  ['Windows 3.0', { version: '' }, (all) => all, /Windows 3.0 or older/],
])('gives one message for %s, and writes nothing', async (_, options, choose, message) => {
  const box = sandbox();
  const disks = choose(await setupDisks(options)).map((files) =>
    files === 'torn' ? Buffer.alloc(1024) : floppyOf(files),
  );
  const result = await box.dotscr(['import', ...disks.map((disk, i) => box.write(`${i}.img`, disk))]);
  expect([result.exitCode, ...logged(result)]).toEqual([1, expect.stringMatching(message)]);
  expect([existsSync(box.data), readdirSync(box.tmp)]).toEqual([false, []]);
});

it.each([
  ['FISH.SC_', () => kwajOf(neProgram(), { ending: 'SCR' })],
  ['FISH.EXE', () => bytes('MZ'.padEnd(999), lzhOf({ 'FISH.SC_': szddOf(neProgram()) }))],
])('unpacks the screensaver in %s', async (name, write) => {
  const box = sandbox();
  box.write(name, write());
  await importInto(box, name);
  expect(await filesIn(join(box.data, 'payloads/FISH.zip'))).toEqual({
    'WINDOWS/FISH.SCR': neProgram().toString('latin1'),
  });
});

it('takes files that are named one by one as lying together', async () => {
  const box = sandbox();
  box.write('a/FISH.SCR', neProgram({ imports: ['FINS'] }));
  box.write('b/FINS.DLL', neProgram());
  box.write('c.lzh', lzhOf({ 'OWL.SCR': neProgram() }));
  const { units } = await importInto(box, ['a/FISH.SCR', 'b/FINS.DLL', 'c.lzh']);
  expect(units.map(({ name }) => name).sort()).toEqual(['FISH', 'OWL']);
  expect(Object.keys(await filesIn(join(box.data, 'payloads/FISH.zip')))).toEqual([
    'WINDOWS/FINS.DLL',
    'WINDOWS/FISH.SCR',
  ]);
});

it('points to "dotscr install" when it meets an installer', async () => {
  const box = sandbox();
  box.write('a.img', floppyOf({ 'SETUP.EXE': neProgram(), 'DATA.Z': 'packed' }));
  await expect(importInto(box, 'a.img')).rejects.toThrow(/"SETUP.EXE" is an installer: "dotscr install"/);
});
