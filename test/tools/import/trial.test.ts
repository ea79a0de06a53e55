import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { sandbox } from '../../support/sandbox.js';
import { zipOf } from '../../support/zips.js';
import { filesIn, importInto, within } from './fixtures.js';
import { library, saver, setUp, windows } from './trial-fixtures.js';

it('calls a saver ready only once it has run, and says what it lacks until then', async () => {
  const { box, take } = await setUp();
  const { ready, notReady } = await take({
    ...within('good', saver('OWL')),
    ...within('lacking', saver('FISH', [], null)),
    ...within('cut', saver('CRAB', [], 'clo')),
  });
  expect(ready).toEqual(['OWL']);
  expect(notReady.map(({ unit, reason }) => `${unit} ${reason}`)).toEqual([
    expect.stringMatching(/^CRAB failed its trial: .*error.*was CRAB.DAT. If that is damaged or cut short/),
    expect.stringMatching(/^FISH failed its trial: .*error.*It looked for FISH.DAT, which neither/),
  ]);
  expect(PNG.sync.read(readFileSync(notReady[0].picture))).toMatchObject({ width: 640, height: 480 });

  const pick = () => box.dotscr(['stage', '--json'], { DOTSCR_PICK_EXCLUDE: 'OWL' });
  expect((await pick()).stderr).toMatch(/nothing to pick/);
  const rows = await box.json(['list-units']);
  expect(rows.find(({ name }) => name === 'CRAB').reason).toMatch(/^failed its trial/);

  expect((await take({ 'fish.dat': 'clock' })).ready).toEqual(['FISH']);
  expect(JSON.parse((await pick()).stdout).unit).toBe('FISH');
});

it('picks a failed unit again once a run of it has passed', async () => {
  const { box, take } = await setUp();
  await take(saver('CRAB', [], 'clo'));
  const unit = readFileSync(join(box.data, 'units/CRAB.js'), 'utf8');
  const fixed = unit.replace('CRAB.SCR"),', 'CRAB.SCR", { "WINDOWS/CRAB.DAT": (line) => line && "stars" }),');
  box.write('.local/share/dotscr/units/CRAB.js', fixed);
  expect((await box.dotscr(['stage'])).stderr).toMatch(/every unit failed its trial/);
  await box.json(['run', '--unit=CRAB', '--duration=0.5']);
  expect((await box.json(['stage'])).unit).toBe('CRAB');
});

it('gives a shipped unit the library that it declares from another payload', async () => {
  const { box, payloads } = await setUp();
  const own = ['IMGNARIA/IMGNARIA.EXE', 'IMGNARIA/ATTIC.IM', 'WINDOWS/IMGNARIA.SCR'];
  box.write('IMGNARIA.zip', await zipOf(Object.fromEntries(own.map((path) => [path, 'x']))));
  expect((await importInto(box, 'IMGNARIA.zip')).notReady[0].reason).toMatch(/^needs CTL3D.DLL/);
  box.write('ADARK32.zip', await zipOf({ 'WINDOWS/SYSTEM/CTL3D.DLL': library('3D') }));
  expect((await importInto(box, 'ADARK32.zip')).notTried).toEqual(['IMGNARIA']);
  expect(await filesIn(join(payloads, 'IMGNARIA.zip'))).toHaveProperty(['WINDOWS/CTL3D.DLL']);
});

it('replaces a payload that does not work by one that does, and never the other way round', async () => {
  const { box, payloads } = await setUp();
  const [bad, good] = await Promise.all(
    ['error black', 'clock'].map((card) => zipOf({ 'WINDOWS/SSSTARS.SCR': card })),
  );
  box.write('bad/MICROSOFT.zip', bad);
  box.write('good/MICROSOFT.zip', good);
  const ready = async (path, options) => (await importInto(box, path, { boot: true, ...options })).ready;
  expect([await ready('bad'), await ready('good'), await ready('bad')]).toEqual([
    [],
    ['SSSTARS'],
    ['SSSTARS'],
  ]);
  expect(readFileSync(join(payloads, 'MICROSOFT.zip'))).toEqual(good);

  const { backups } = await importInto(box, 'bad', { boot: true, force: true });
  renameSync(backups[0].copy, backups[0].path);
  expect((await box.json(['stage'])).unit).toBe('SSSTARS');
});

it('blames no unit for a copied image that does not boot', async () => {
  const box = sandbox();
  box.write('in/__main__.zip', await zipOf({ ...(await windows()), 'WINDOWS/START.BAT': '' }));
  box.write('in/MICROSOFT.zip', await zipOf({ 'WINDOWS/SSSTARS.SCR': 'clock' }));
  expect(await importInto(box, 'in', { boot: true })).toMatchObject({
    notReady: [],
    notTried: ['SSSTARS'],
    warnings: [expect.stringMatching(/__main__.zip does not boot/)],
  });
});
