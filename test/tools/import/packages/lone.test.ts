import { expect, it } from 'vitest';
import { lzhOf } from '../../../support/archives.js';
import { crlf, PAPER_WINDOWS, zipOf } from '../../../support/zips.js';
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

it('loses nothing of a collection: two savers of one name, parts of one zip, a module beside its engine', async () => {
  const { take, stored } = await bench();
  const packages = [
    { 'A.SCR': program('one'), 'B.AD': withResources([[2000, 20, 'Bee']]) },
    { 'A.SCR': program('two') },
    { 'A.SCR': program('two') },
    { 'CHUTE.SCR': program('ScreenSaver.Chutes') },
    { 'LEAK.SCR': program('ScreenSaver.Leaking roof') },
    afterDark2(),
  ];
  const zips = await Promise.all(packages.map(async (files, index) => [`${index}.zip`, await zipOf(files)]));
  const { units } = await take(Object.fromEntries(zips));
  expect(units.map(({ name }) => name)).toEqual(['B', 'A', 'A-2']);
  expect(Object.keys(await stored('STRANGE.zip'))).toEqual(['WINDOWS/CHUTE.SCR', 'WINDOWS/LEAK.SCR']);
  expect((await take({ 'a.scr': program('two') })).notTried).toEqual(['A-2']);
});

it("gives each saver of a collection what lies beside its archive or folder, and nothing of its siblings'", async () => {
  const { take, stored } = await bench();
  const winter = {
    'VW/REGUTIL.LZH': lzhOf({ 'WINTER.SCR': program('winter') }),
    ...{ 'VW/engine.exe': 'program', 'VW/Snow.ini': '[Snow]', 'VW/ART/1.PCX': 'picture' },
  };
  const bird = { 'nb/REG/UTIL/BIRD.SCR': program('bird'), 'nb/FLY.EXE': 'program' };
  const forDos = { 'BOOM/BOOM.EXE': 'program', 'BOOM/BOOM.CFG': 'settings' };
  const own = ['ART/1.PCX', 'ENGINE.EXE', 'SNOW.INI', 'WINTER.SCR'].map((name) => `WINDOWS/${name}`);
  await take({ ...winter, ...forDos });
  expect(Object.keys(await stored('WINTER.zip'))).toEqual(own);
  await take({ ...winter, ...bird, ...forDos, 'DVD.COM': 'program', 'LOOSE.SCR': program('loose') });
  expect(Object.keys(await stored('LOOSE.zip'))).toEqual(['WINDOWS/DVD.COM', 'WINDOWS/LOOSE.SCR']);
  expect(Object.keys(await stored('WINTER.zip'))).toEqual(own);
  expect(Object.keys(await stored('BIRD.zip'))).toEqual(['WINDOWS/BIRD.SCR', 'WINDOWS/FLY.EXE']);
});

it("takes from a drive only its savers' files, and leaves their libraries in the image", async () => {
  const { take, stored } = await bench();
  const { found, warnings } = await take(
    {
      ...PAPER_WINDOWS,
      ...afterDark2(),
      ...{
        'WINDOWS/WIN.INI': SETTINGS,
        'WINDOWS/SYSTEM/VGA.DRV': 'x',
        'WINDOWS/SCRNSAVE.SCR': program('blank'),
      },
      ...{ 'WINDOWS/BUBBLES.SCR': SAVER, 'BACKUP/BUBBLES.SCR': SAVER, 'WINDOWS/SYSTEM/FINS.DLL': 'library' },
      ...{ 'VERSES/TEXTS.DAT': 'texts', 'LETTERS/BANK.WRI': 'private', 'BACKUP/BANK.WRI': 'private' },
    },
    { force: true },
  );
  expect(found.join('\n')).toMatch(
    /Found After Dark 2.0 in AFTERDRK.*\n.*ADARK20.zip.\n.*Its unit is BUBBLES.$/,
  );
  expect(warnings.join()).not.toMatch(/SCRNSAVE/);
  expect(Object.keys(await stored('BUBBLES.zip'))).toEqual([
    ...['DOTSCR/WIN.INI', 'VERSES/TEXTS.DAT', 'WINDOWS/BUBBLES.SCR', 'WINDOWS/SYSTEM/FINS.DLL'],
  ]);
  const rest = ['SCRNSAVE.SCR', 'SYSTEM/FINS.DLL', 'SYSTEM/VGA.DRV'].map((name) => `WINDOWS/${name}`);
  expect(Object.keys(await stored('__main__.zip'))).toEqual([...Object.keys(PAPER_WINDOWS), ...rest].sort());
});

it.each([
  ['a piece of a drive', 'WINDOWS/', 'VERSES/', 'C:\\VERSES'],
  ['loose files', '', '', 'C:\\WINDOWS'],
])("keeps a saver's WIN.INI settings from %s", async (_, windows, data, folder) => {
  const { take, stage } = await bench();
  const { notTried } = await take({
    [`${windows}V.SCR`]: SAVER,
    [`${data}FINS.DLL`]: 'library',
    [`${windows}WIN.INI`]: SETTINGS,
    [`${data}TEXTS.DAT`]: 'texts',
  });
  const { drive } = await stage(notTried[0]);
  const ini = drive.ini('WINDOWS/WIN.INI');
  expect([ini.entries('Verses'), ini.entries('Other'), ini.get('windows', 'beep')]).toEqual([
    [['AppDir', folder]],
    [],
    undefined,
  ]);
  expect([drive.has(`${folder}\\TEXTS.DAT`), drive.has(`${folder}\\FINS.DLL`)]).toEqual([true, true]);
});
