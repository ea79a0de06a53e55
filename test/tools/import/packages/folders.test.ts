// The folder trees that docs/windows.md shows.
import { expect, it } from 'vitest';
import { crlf } from '../../../support/zips.js';
import { neProgram, stockWindows, within } from '../fixtures.js';
import { bench } from './fixtures.js';

const saver = (name, more) => neProgram({ description: `SCRNSAVE : ${name}`, ...more });
const OTHERS = { 'README.TXT': 'text', 'sounds/BLUB.WAV': 'sound', 'tools/EDITOR.EXE': 'program' };
const TWO_SAVERS = { 'FISH.SCR': saver('Fish'), 'OWL.SCR': saver('Owl') };
const MANY = Object.fromEntries(Array.from({ length: 200 }, (_, index) => [`${index}.TXT`, 'text']));

it.each([
  [
    'a folder with one saver',
    { 'FISH.SCR': saver('Fish'), ...OTHERS, 'WIN.INI': '[other]' },
    ['FISH.SCR', 'README.TXT', 'SOUNDS/BLUB.WAV', 'TOOLS/EDITOR.EXE'],
  ],
  [
    'a folder with several savers',
    { ...TWO_SAVERS, ...OTHERS },
    ['FISH.SCR', 'README.TXT', 'SOUNDS/BLUB.WAV'],
  ],
  ['a collection', { ...TWO_SAVERS, ...MANY, 'FISH.HLP': 'help' }, ['FISH.HLP', 'FISH.SCR']],
  [
    'the folders above it',
    {
      'INDEX.TXT': 'text',
      ...within('fish', { ...OTHERS, 'DISK1/FISH.SCR': saver('Fish'), 'DISK2/REEF.DAT': 'data' }),
      'owl/OWL.SCR': saver('Owl'),
    },
    ['FISH.SCR', 'README.TXT', 'REEF.DAT', 'SOUNDS/BLUB.WAV'],
  ],
])('takes what the manual says for a saver from %s', async (_, files, taken) => {
  const { take, stored } = await bench();
  await take(files);
  expect(Object.keys(await stored('FISH.zip'))).toEqual(taken.map((name) => `WINDOWS/${name}`));
});

it('splits an installed Windows into the image and a payload as the manual says', async () => {
  const { take, stored } = await bench();
  const windows = {
    ...(await stockWindows()),
    'WIN.INI': crlf('[fonts]', 'Deco=C:\\FONTS\\DECO.FON'),
    'FISH.SCR': saver('Fish', { imports: ['FINS'], code: 'reef.dat' }),
    'SYSTEM/FINS.DLL': neProgram(),
    ...{ 'FISH.HLP': 'help', 'REEF.DAT': 'data', 'ARCADE.BMP': 'picture', 'TEMP/~A1.TMP': 'text' },
  };
  await take(
    { ...within('WIN31', windows), 'FONTS/DECO.FON': 'font', 'LETTERS/MUM.WRI': 'text' },
    { force: true },
  );
  expect(Object.keys(await stored('FISH.zip'))).toEqual(
    ['FISH.HLP', 'FISH.SCR', 'REEF.DAT', 'SYSTEM/FINS.DLL'].map((name) => `WINDOWS/${name}`),
  );
  const image = Object.keys(await stored('__main__.zip'));
  expect(image.filter((path) => /ARCADE|DECO|FISH|MUM|TMP/.test(path))).toEqual([
    'FONTS/DECO.FON',
    'WINDOWS/ARCADE.BMP',
  ]);
});
