import fc from 'fast-check';
import { expect, it } from 'vitest';
import { shippedUnits } from '../../../../src/plugins/units/library.js';
import { moduleFile } from '../../../../src/tools/import/packages/module-file.js';
import { WindowsIni } from '../../../../src/windows/ini.js';
import { words } from '../../../units/after-dark-files.js';
import { afterDark2, bench, control, intermission, program, withResources } from './fixtures.js';

const KITES = [
  [2000, 20, 'Kites'],
  [2000, 10, 'Kites by A. Maker.\r\n(c) 1993'],
  [1000, 1, control(2, 'Count:', { min: 0, max: 100 })],
  [1000, 2, control(1, 'Wind:', { items: ['Calm', 'Brisk', 'Gale'], ends: [30, 60, 100] })],
  [1000, 3, control(3, 'Tail', { items: ['None', 'Long'] })],
  [1000, 4, control(5, 'Sound')],
];
const cartoon = (format) =>
  Buffer.concat([Buffer.concat([Buffer.from(format)], 96), Buffer.from('Juggler\0')]);

it('makes a unit of an After Dark module, with its name, author and panel', async () => {
  const { take, stage } = await bench();
  const { notReady } = await take({ 'kites.ad': withResources(KITES) });
  expect(notReady).toEqual([
    { unit: 'KITES', reason: expect.stringMatching(/^needs a version of After Dark/) },
  ]);
  expect((await take(afterDark2())).notTried).toEqual(['ADARK20', 'KITES']);
  const { files } = await take({ 'kites.ad': withResources(KITES) });
  expect(files.map(({ action }) => action)).toEqual(['unchanged', 'unchanged']);

  const { drive, caption } = await stage('KITES', 'Kites', { Count: 42, Wind: 'Gale', Tail: 'Long' });
  expect(caption).toBe('Kites\nBy A. Maker\nCount: 42, Wind: Gale, Tail: Long');
  expect(drive.ini('WINDOWS/AD_PREFS.INI').get('After Dark', 'ModuleFile')).toBe('KITES.AD');
  expect(drive.read('WINDOWS/ADMODULE.ADS').subarray(-16, -8)).toEqual(words(42, 60, 1, 1));
});

it('names the colours that a module lacks', async () => {
  const { box, take } = await bench();
  const { notReady } = await take({
    ...afterDark2(),
    'AFTERDRK/DEEP.AD': withResources([[2000, 20, 'Deep\0Sorry, Deep only runs in 256 colors.']]),
  });
  const colours = 'needs 256 colours, and this Windows has 16';
  expect(notReady).toEqual([{ unit: 'DEEP', reason: colours }]);
  const rows = await box.json(['list-units']);
  expect(rows.find(({ name }) => name === 'DEEP')).toMatchObject({ status: 'missing', reason: colours });
  expect((await box.dotscr(['stage', '--unit=DEEP'])).stderr).toContain(`DEEP ${colours}.`);
});

it("puts an Intermission module into the engine's list, if the engine can play it", async () => {
  const { take, stage } = await bench();
  const { units, notReady } = await take({
    ...intermission(),
    'SAVER/JUG.ASA': cartoon('AniM'),
    'SAVER/LATER.ASA': cartoon('AniN'),
    'SAVER/ZIGZAG.IMX': program('SAVERDRAW'),
    'OTHER/LOWMEM.IMX': program('no module'),
  });
  expect(units.map(({ fullname }) => fullname)).toEqual(['Juggler', 'ZIGZAG']);
  expect(notReady).toEqual([{ unit: 'LATER', reason: expect.stringMatching(/Intermission that plays it/) }]);
  const ini = (await stage('JUG')).drive.ini('WINDOWS/ANTSW.INI');
  expect(ini.entries('Intermission Extensions').map(([file]) => file)).toEqual([
    'IMASAPLY.IMQ',
    'JUG.ASA',
    'FIRE.IMX',
  ]);
  expect(['Saver Selected', 'Last Module'].map((key) => ini.get('Intermission', key))).toEqual([
    '1',
    'Juggler',
  ]);
});

it('reads a damaged module as none, or as one with a name and distinct settings', async () => {
  const units = await shippedUnits();
  const { addOns } = units.find(({ name }) => name === 'ADARK20').packages[0];
  const whole = withResources(KITES);
  const place = fc.oneof(
    fc.integer({ min: 128, max: 560 }),
    fc.integer({ min: 4096, max: whole.length - 1 }),
  );
  const holds = (damage, length) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of damage) bytes[at] = value;
    const { module } =
      addOns.read(moduleFile('A.AD', bytes.subarray(0, length), () => new WindowsIni([]))) ?? {};
    const keys = module ? addOns.declare(module).settings.map(({ key }) => key) : [];
    expect([module?.name !== '', new Set(keys).size]).toEqual([true, keys.length]);
  };
  const damage = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 30 });
  fc.assert(fc.property(damage, fc.nat(whole.length * 2), holds), { seed: 11, numRuns: 300 });
});
