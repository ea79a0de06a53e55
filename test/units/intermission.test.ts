import { crlf } from '../support/zips.js';
import { testFamily } from './harness.js';

const INI = 'WINDOWS/ANTSW.INI';
const PREFIXES = { INTDILBT: 'DB-', INTFARSD: 'FS-', INTOBILL: 'OB-', INTOBOTR: 'OB-' };

/** The engine's list, with a player first and then the modules backwards, so that no position is obvious. */
function payload({ name, modules }) {
  const listed = modules.map(
    (module, i) => `${module.file ?? `M${i}.ASA`}=s4620~${PREFIXES[name] ?? ''}${module.name}~`,
  );
  return {
    [INI]: crlf(
      '[Intermission]',
      'Saver Selected=0',
      'Random Saver=y',
      '',
      '[Intermission Extensions]',
      'IMASAPLY.IMQ=s3596~ASA~ASA~',
      ...listed.toReversed(),
    ),
    'WINDOWS/TILE.BMP': 'a picture',
    'SAVER/FACE.BMP': 'a picture',
  };
}

testFamily({
  units: ['INTDILBT', 'INTERM40', 'INTFARSD', 'INTOBILL', 'INTOBOTR', 'SWSE'],
  payload,
  cases: [
    {
      unit: 'INTDILBT',
      module: 'Best Of Dilbert',
      ini: {
        [INI]: {
          Intermission: {
            'Saver Selected': 15,
            'Saver Offset': 1,
            'Last Saver': 'DB-BEST.IMQ',
            'Random Saver': 'n',
          },
        },
        'WINDOWS/WIN.INI': { windows: { load: 'C:\\SAVER\\INTERMIS.EXE' } },
      },
      lines: { 'WINDOWS/SYSTEM.INI': ['device=*vpicd', 'device=ANTHOOK.386'] },
      detail: '',
      sound: true,
    },
    {
      unit: 'INTERM40',
      title: 'writes the keys of Fireworks as the program misspells them',
      module: 'Fireworks',
      settings: { Missiles: 120, Bouncing: 'On' },
      ini: { [INI]: { Fireworks: { Missles: 120, 'Bouncing missles': 'y', Sound: 'y' } } },
      sound: true,
      cycles: 5000,
    },
    {
      unit: 'INTERM40',
      module: 'Ferns',
      settings: { Season: 'Autumn', Ferns: 3 },
      ini: { [INI]: { Ferns: { 'Spring/Summer Colors': 0, 'Fall Colors': 2, 'Winter Colors': 0 } } },
      detail: 'Ferns: 3, Season: Autumn',
      sound: false,
    },
    {
      unit: 'INTERM40',
      module: 'Bitmap Saver',
      ini: { [INI]: { 'Bitmap Saver': { 'Bitmap Path': 'C:\\WINDOWS\\TILE.BMP' } } },
    },
    {
      unit: 'INTERM40',
      title: 'keeps the bytes with which Communique breaks a line',
      module: 'Communique',
      settings: { Message: 'Out To Lunch' },
      lines: { [INI]: ['Message0=Helv,32,B,R,Out\xff\xfeTo\xff\xfeLunch'] },
    },
    {
      unit: 'INTFARSD',
      module: 'The Future',
      ini: { [INI]: { Intermission: { 'Saver Selected': 1, 'Saver Offset': 13 } } },
    },
    {
      unit: 'INTOBILL',
      module: 'Microboost 10,000',
      ini: { [INI]: { Intermission: { 'Last Module': 'OB-Microboost 10,000' } } },
    },
    {
      unit: 'INTOBOTR',
      module: 'Ants',
      ini: { [INI]: { Intermission: { 'Saver Selected': 16, 'Saver Offset': 0 } } },
    },
    {
      unit: 'INTOBOTR',
      title: 'names a module that the engine does not list',
      module: 'Ants',
      payload: { [INI]: crlf('[Intermission Extensions]') },
      error: /ANTSW.INI does not list the module "OB-Ants"/,
    },
    {
      unit: 'SWSE',
      module: 'Jawas',
      settings: { NumJawas: 4 },
      ini: {
        'WINDOWS/SWSE.INI': { Jawas: { NumJawas: 4, Sound: 1 } },
        [INI]: { Intermission: { 'Saver Selected': 7 }, Jawas: { NumJawas: undefined } },
      },
    },
  ],
});
