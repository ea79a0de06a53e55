import { crlf } from '../../support/zips.js';
import {
  afterDark2,
  control,
  intermission,
  program,
  withResources,
} from '../../tools/import/packages/fixtures.js';

/** A made-up drive: two engines, a module for each that no unit declares, and a saver with files and settings. */
export function writePackages(box) {
  const files = {
    ...afterDark2(),
    'AFTERDRK/KITES.AD': withResources([
      [2000, 20, 'Kites'],
      [2000, 10, 'Kites by A. Maker.\r\n(c) 1993'],
      [1000, 1, control(2, 'Count:', { min: 0, max: 100 })],
      [1000, 2, control(1, 'Wind:', { items: ['Calm', 'Brisk', 'Gale'], ends: [30, 60, 100] })],
      [1000, 3, control(3, 'Tail', { items: ['None', 'Long'] })],
      [1000, 4, control(5, 'Sound')],
    ]),
    ...intermission(),
    'SAVER/ZIGZAG.IMX': program('SAVERDRAW'),
    'WINDOWS/VERSES.SCR': program('Verses', ['FINS']),
    'WINDOWS/FINS.DLL': 'library',
    'WINDOWS/WIN.INI': crlf('[Verses]', 'AppDir=C:\\VERSES'),
    'VERSES/TEXTS.DAT': 'texts',
  };
  for (const [path, content] of Object.entries(files)) box.write(`drive/${path}`, content);
  return 'drive';
}

/** For each unit that comes of it, how to stage it, and a line that its files on the drive then have. */
export const STAGED = {
  KITES: {
    set: ['Count=42', 'Wind=Gale', 'Tail=Long'],
    file: 'WINDOWS/AD_PREFS.INI',
    has: 'ModuleFile=KITES.AD',
  },
  ZIGZAG: { set: [], file: 'WINDOWS/ANTSW.INI', has: 'Last Module=ZIGZAG' },
  VERSES: { set: [], file: 'WINDOWS/WIN.INI', has: 'AppDir=C:\\VERSES' },
};

export const stageArgs = (unit) => [
  ...['stage', '--unit', unit, '--seed', '1', '--out', unit],
  ...STAGED[unit].set.flatMap((setting) => ['--set', setting]),
];
