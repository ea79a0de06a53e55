import { expect, it } from 'vitest';
import { planPackages, planTrees } from '../../../../src/tools/import/packages/plan.js';
import { sandbox } from '../../../support/sandbox.js';
import { crlf, PAPER_WINDOWS } from '../../../support/zips.js';
import { afterDark2, bench, program, withResources } from './fixtures.js';

const SETTINGS = crlf(
  '[windows]',
  'beep=no',
  '[Verses]',
  'AppDir=C:\\VERSES',
  'Password=x',
  '[Other]',
  'a=1',
);
const SAVER = program('Verses windows WAVES.BMP', ['FINS']);

function treeOf(files, added) {
  const members = Object.entries(files).map(([path, content]) => ({
    ...{ path, spelling: path, isFolder: false, time: new Date(1993, 0, 1) },
    read: async () => Buffer.from(content),
  }));
  return { path: 'drive', members, added };
}

const plan = (files, added) => planPackages(treeOf(files, added), {}, sandbox().config());

it('loses nothing of several trees: two savers of one name, parts of one zip, a module before its engine', async () => {
  const trees = [
    { 'A.SCR': program('one'), 'B.AD': withResources([[2000, 20, 'Bee']]) },
    { 'A.SCR': program('two') },
    { 'A.SCR': program('two') },
    { 'CHUTE.SCR': program('ScreenSaver.Chutes') },
    { 'LEAK.SCR': program('ScreenSaver.Leaking roof') },
    afterDark2(),
    PAPER_WINDOWS,
  ];
  const plans = await planTrees(
    trees.map((files) => treeOf(files)),
    {},
    sandbox().config(),
  );
  expect(plans.flatMap(({ units }) => units.map(({ name }) => name))).toEqual(['B', 'A', 'A-2']);
  expect(plans.at(-1).found).toEqual([]);
  expect(plans[3].outputs[0].content.toString('latin1')).toMatch(/CHUTE.SCR.*LEAK.SCR/s);
});

it('says that a drive has no saver, and claims nothing', async () => {
  const { found, outputs, claimed } = await plan({
    ...PAPER_WINDOWS,
    'WINDOWS/SCRNSAVE.SCR': program('blank'),
  });
  expect([found, outputs, [...claimed]]).toEqual([["Found no screensaver besides Windows' own."], [], []]);
});

it('says which savers a drive has, claims their files alone, and can keep to what was added', async () => {
  const drive = {
    ...PAPER_WINDOWS,
    ...afterDark2(),
    'WINDOWS/WIN.INI': SETTINGS,
    ...{ 'WINDOWS/BUBBLES.SCR': SAVER, 'BACKUP/BUBBLES.SCR': SAVER, 'WINDOWS/SYSTEM/FINS.DLL': 'library' },
    ...{ 'VERSES/TEXTS.DAT': 'texts', 'LETTERS/BANK.WRI': 'private' },
  };
  const { found, claimed } = await plan(drive);
  expect(found.join('\n')).toMatch(
    /^Found After Dark 2.0 in AFTERDRK.*\n.*ADARK20.zip.\n.*Its unit is BUBBLES.$/,
  );
  expect(Object.keys(drive).filter((path) => !claimed.has(path))).toEqual([
    ...Object.keys(PAPER_WINDOWS),
    'WINDOWS/SYSTEM/FINS.DLL',
    'LETTERS/BANK.WRI',
  ]);
  expect((await plan(drive, new Set(['WINDOWS/BUBBLES.SCR']))).outputs).toHaveLength(2);
});

it.each([
  ['a piece of a drive', 'WINDOWS/', 'VERSES/', 'C:\\VERSES'],
  ['loose files', '', '', 'C:\\WINDOWS'],
])("keeps a saver's WIN.INI settings from %s", async (_, windows, data, folder) => {
  const { take, stage } = await bench();
  const { ready } = await take({
    [`${windows}V.SCR`]: SAVER,
    [`${data}FINS.DLL`]: 'library',
    [`${windows}WIN.INI`]: SETTINGS,
    [`${data}TEXTS.DAT`]: 'texts',
  });
  const { drive } = await stage(ready[0]);
  const ini = drive.ini('WINDOWS/WIN.INI');
  expect([ini.entries('Verses'), ini.entries('Other'), ini.get('windows', 'beep')]).toEqual([
    [['AppDir', folder]],
    [],
    undefined,
  ]);
  expect([drive.has(`${folder}\\TEXTS.DAT`), drive.has('WINDOWS/FINS.DLL')]).toEqual([true, true]);
});

it('is not ready without a library, even one that only another library loads', async () => {
  const { take } = await bench();
  const { ready, notReady } = await take({ 'V.SCR': SAVER, 'FINS.DLL': program('fins', ['VBRUN300']) });
  expect([ready, notReady]).toEqual([
    [],
    [{ unit: 'V', reason: expect.stringMatching(/^needs VBRUN300.DLL,/) }],
  ]);
});
