import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { shippedUnits } from '../../../../src/plugins/units/library.js';
import { realPayloads, sandbox } from '../../../support/sandbox.js';
import { crlf, zipOf } from '../../../support/zips.js';
import { as3List } from '../../../units/after-dark-files.js';
import { importInto, peProgram } from '../fixtures.js';
import { afterDark2, bench, intermission, program } from './fixtures.js';

const IDLEWILD = { 'WEP/IDLEWILD.EXE': 'program', 'WEP/LIFE.IW': 'module', 'WEP/TETRIS.EXE': 'a game' };
const TALKING_ICONS = { 'ICONS/LAKE.AD': program('Aristo'), 'WINDOWS/LAKE.SCR': program('player') };
const VIDEO = {
  'WINDOWS/SYSTEM/MSVIDEO.DLL': 'library',
  'WINDOWS/SYSTEM/DVA.386': 'driver',
  'WINDOWS/SYSTEM.INI': crlf(
    '[drivers]',
    'wave=other.drv',
    'VIDC.MSVC=msvidc.drv',
    '[386Enh]',
    'device=dva.386',
  ),
};

it('has a declaration for every zip of every shipped unit', async () => {
  for (const { name, payload, packages = [] } of await shippedUnits())
    expect([...new Set(packages.map(({ zip }) => zip))], name).toEqual(payload);
});

it.each([
  ['ADARK20', afterDark2()],
  ['INTERM40', intermission()],
  ['IDLEWILD', IDLEWILD],
  ['TICON', { ...TALKING_ICONS, ...VIDEO }],
])('takes %s from a renamed zip, and the same payloads from a folder', async (unit, files) => {
  const { box, take } = await bench();
  box.write('my saver.zip', await zipOf(files));
  expect((await importInto(box, 'my saver.zip')).notTried).toEqual([unit]);
  const again = await take(files);
  expect([again.notTried, [...new Set(again.files.map(({ action }) => action))]]).toEqual([
    [unit],
    ['unchanged'],
  ]);
});

it('splits a folder of collections, lists their modules and follows it to its new place', async () => {
  const { take, stored, stage } = await bench();
  const { notTried } = await take({
    ...afterDark2('TOOLS/AD'),
    'TOOLS/AD/BORIS.AD': program('Berkeley'),
    ...intermission('APPS/IM'),
    'APPS/IM/THOR.ASA': 'AniN',
    ...IDLEWILD,
  });
  expect(notTried).toEqual(['AD20MORE', 'ADARK20', 'IDLEWILD', 'INTDILBT', 'INTERM40']);
  expect(Object.keys(await stored('AD20MORE.zip'))).toEqual(['AFTERDRK/BORIS.AD', 'WINDOWS/ADMODULE.ADS']);
  expect(Object.keys(await stored('IDLEWILD.zip'))).toEqual(['WEP/IDLEWILD.EXE', 'WEP/LIFE.IW']);

  const prefs = (await stage('AD20MORE', 'Boris')).drive.ini('WINDOWS/AD_PREFS.INI');
  expect(['Module', 'LogoFile'].map((key) => prefs.get('After Dark', key))).toEqual([
    'Boris',
    'C:\\AFTERDRK\\LOGO.BMP',
  ]);
  const ini = (await stage('INTDILBT', 'Thor Dog of Thunder')).drive.ini('WINDOWS/ANTSW.INI');
  expect(ini.get('Intermission', 'Saver Path')).toBe('C:\\SAVER');
  expect(ini.entries('Intermission Extensions').map(([file]) => file)).toEqual(['IMASAPLY.IMQ', 'THOR.ASA']);
});

it("tells After Dark's versions apart, though their modules have the same names", async () => {
  const { take } = await bench();
  const { files } = await take({
    ...{ 'ONE/AD.EXE': program('InPasswordMode'), 'ONE/TOASTERS.AD': program('Berkeley') },
    ...{
      'THREE/ADW30.EXE': 'program',
      'THREE/ADMODULE.AS3': as3List([{ name: 'Starry', file: 'ADW30.EXE' }]),
    },
    ...{ 'THREE/AD30/BUGS.AD': program('Berkeley'), 'THREE/MAD/BORIS.AD': program('Berkeley') },
  });
  expect(files.map(({ path }) => basename(path))).toEqual(['ADARK32.zip', 'AFTERDRK.zip']);
});

it("says what a unit lacks, and merges a runtime's lines into the image's", async () => {
  const { take, stage } = await bench();
  const { notTried, notReady } = await take(TALKING_ICONS);
  expect([notTried, notReady]).toEqual([
    [],
    [{ unit: 'TICON', reason: expect.stringContaining('needs VFW11E.zip') }],
  ]);
  expect((await take(VIDEO)).notTried).toEqual(['TICON']);
  const ini = (await stage('TICON', 'Lake')).drive.ini('WINDOWS/SYSTEM.INI');
  expect(ini.entries('drivers')).toEqual([['VIDC.MSVC', 'msvidc.drv']]);
  expect(ini.entries('386Enh').map(([, value]) => value)).toEqual(['*vpicd', 'dva.386']);
});

it('says what a runtime is for while no saver needs it', async () => {
  const { take } = await bench();
  expect(await take(VIDEO)).toMatchObject({
    notTried: [],
    found: [
      expect.any(String),
      expect.stringMatching(/^VFW11E\.zip has no screensaver of its own.*Talking Icons/),
    ],
  });
  expect(await take(TALKING_ICONS)).toMatchObject({ notTried: ['TICON'], warnings: [] });
});

it('adds to a payload that is there, and replaces a file only under --force', async () => {
  const { take, stored } = await bench();
  await take({ 'CHUTE.SCR': program('ScreenSaver.Chutes 1') });
  const later = {
    'CHUTE.SCR': program('ScreenSaver.Chutes 2'),
    'LEAK.SCR': program('ScreenSaver.Leaking roof'),
  };
  const { notTried, changes } = await take(later);
  expect([notTried, changes]).toEqual([['CHUTES', 'LEAKROOF'], [expect.stringContaining('other versions')]]);
  expect((await stored('STRANGE.zip'))['WINDOWS/CHUTE.SCR']).toMatch(/Chutes 1$/);
  await take({ 'CHUTE.SCR': later['CHUTE.SCR'] }, { force: true });
  expect(Object.values(await stored('STRANGE.zip')).map((text) => text.slice(-6))).toEqual([
    'utes 2',
    'g roof',
  ]);
});

it('finds the packages of which only INI files tell', async () => {
  const { take, stored } = await bench();
  const { notTried } = await take({
    ...intermission(),
    'SAVER/X.ASA': 'AniM',
    'WINDOWS/ANTSW.INI': crlf('[Intermission Extensions]', 'X.ASA=s4621~FS-Amoeba~'),
    'WINDOWS/MSSCENES.SCR': program('scenes'),
    'WINDOWS/SCENES2.INI': crlf('[Sets]', 'Flight=D:\\ART\\PICSETS\\AIR'),
    'ART/PICSETS/AIR/1.JPG': 'picture',
    ...{ 'FX/ORIGINFX.EXE': 'program', 'WINDOWS/ORIGINFX.INI': '' },
  });
  expect(notTried).toEqual(['INTERM40', 'INTFARSD', 'MSSCENE2', 'ORIGINSS']);
  expect(await stored('MSSCENE2.zip')).toMatchObject({
    'ART/PICSETS/AIR/1.JPG': 'picture',
    'WINDOWS/SCENES2.INI': crlf('[Sets]', 'Flight=C:\\ART\\PICSETS\\AIR'),
  });
});

it.skipIf(!realPayloads)('knows each real payload by its files alone', async () => {
  const zips = readdirSync(realPayloads).filter((name) => /^[A-Z].*\.zip$/.test(name));
  for (const zip of zips) {
    const box = sandbox();
    box.write('renamed.zip', readFileSync(join(realPayloads, zip)));
    const { files } = await importInto(box, 'renamed.zip');
    expect(files.map(({ path }) => basename(path))).toEqual([zip]);
  }
});

it('takes no runtime from Windows NT, whose libraries have the same names', async () => {
  const { take } = await bench();
  const nt = { 'WINNT/system32/ntoskrnl.exe': peProgram(), 'WINNT/system/MSVIDEO.DLL': program('thunks') };
  await expect(take(nt)).rejects.toThrow(/Windows 95, NT or later, which is not supported/);
  const { files } = await take({ ...nt, 'WINNT/FISH.SCR': program('fish') });
  expect(files.map(({ path }) => basename(path))).toEqual(['FISH.zip', 'FISH.js']);
});

it('takes the disks of a set as one folder, in any letter case', async () => {
  const { take, stored } = await bench();
  const [one, two] = [{ 'IDLEWILD.EXE': 'program' }, { 'life.iw': 'module' }];
  await take({ 'disk1.zip': await zipOf(one), 'DISK2.ZIP': await zipOf(two) });
  expect(Object.keys(await stored('IDLEWILD.zip'))).toEqual(['WEP/IDLEWILD.EXE', 'WEP/LIFE.IW']);
});
