import { expect, it } from 'vitest';
import { findUnit } from '../../src/plugins/units/library.js';
import { benchFor, library, testFamily } from './harness.js';

const CONTROL = 'WINDOWS/CONTROL.INI';
const WIN = 'WINDOWS/WIN.INI';
const antics = (keys) => ({ 'WINDOWS/SCRANTIC.INI': { 'ScreenSaver.ScreenAntics': keys } });

// The units that share no base.
testFamily({
  units: ['DOOM2', 'EBUNNY', 'ICONHEAR', 'IDLEWILD', 'IMGNARIA', 'ISAVER', 'MAGIC', 'SCRANTIC', 'TICON'],
  payload: () => ({ 'WINDOWS/TILE.BMP': 'a picture' }),
  cases: [
    {
      unit: 'DOOM2',
      module: 'Barrels-o-Fun',
      settings: { Barrels: 'Many', Interludes: 0, Background: 'Solid', Color: 'Blue' },
      ini: {
        'WINDOWS/ENTERACT.INI': {
          Global: {
            Module: 'C:\\ENTERACT\\DOOMSAVE\\DOOMSV02.DLL',
            SolidColor: 0xff0000,
            Barrels: undefined,
          },
          DOOMSAVE: { NumModule: 2 },
          'DOOM II Screen Saver.Barrels-o-Fun': { Barrels: 2, Interlude: 0 },
        },
      },
      lines: { 'WINDOWS/SYSTEM.INI': ['device=EnterAct.386'] },
    },
    {
      unit: 'EBUNNY',
      module: 'Parachuting',
      settings: { Sound: 'Bass Drum' },
      ini: { 'WINDOWS/BUNNY.INI': { Bunny: { SaverSelection: 3, SaverSoundSel: 3 } } },
      sound: true,
    },
    {
      unit: 'EBUNNY',
      module: 'Lasers',
      ini: { 'WINDOWS/BUNNY.INI': { Bunny: { SaverSoundSel: 0 } } },
      sound: false,
    },
    {
      unit: 'ICONHEAR',
      module: 'Float a Bitmap',
      ini: { [CONTROL]: { 'ScreenSaver.Floatbmp': { Bitmap: 'C:\\WINDOWS\\TILE.BMP' } } },
      detail: 'Bitmap: TILE',
    },
    {
      unit: 'IDLEWILD',
      module: 'Oriental Rug',
      settings: { Period: 4 },
      ini: {
        'WINDOWS/IDLEWILD.INI': { 'Oriental Rug': { 'Period ID': 113 } },
        [WIN]: { IdleWild: { BlankWith: 'Oriental Rug' } },
      },
    },
    {
      unit: 'IDLEWILD',
      module: 'Trails',
      settings: { Snakes: 9 },
      ini: { [WIN]: { Trails: { Snakes: 9 } } },
    },
    {
      unit: 'IMGNARIA',
      module: 'Lighthouse',
      payload: { 'IMGNARIA/IMGNARIA.INI': '[Desktop]\r\nModul=Mix\r\n[Schoner]\r\nModul=Mix\r\n' },
      ini: { 'IMGNARIA/IMGNARIA.INI': { Desktop: { Modul: 'Mix' }, Schoner: { Modul: 'Am  Leuchtturm' } } },
    },
    { unit: 'ISAVER', ini: { [WIN]: { windows: { load: 'ISAVER.EXE' } } }, detail: '' },
    {
      unit: 'MAGIC',
      settings: { Length: 'Max', Mirror: 'Both' },
      ini: { [WIN]: { Magic: { moireLength: 0, MirrorMode: 3, timeout: 0 } } },
    },
    {
      unit: 'SCRANTIC',
      title: 'derives the day of the story from the date',
      now: '2026-12-23T23:59:00',
      ini: antics({ NumDays: 10, CurrentYear: 2026, CurrentMonth: 12, CurrentDay: 23 }),
      detail: 'Date: 2026-12-23, Day 10 of 11',
    },
    {
      unit: 'SCRANTIC',
      title: 'starts it again two days later',
      now: '2026-12-25T00:01:00',
      ini: antics({ NumDays: 1 }),
    },
    {
      unit: 'TICON',
      module: 'Lake',
      settings: { Ducks: 4, Weather: 'Storm' },
      ini: {
        [CONTROL]: { 'Screen Saver.Lake': { ModulePath: 'C:\\TICON\\LAKE.AD', Ctl0: 4, Ctl1: 1, Ctl2: 87 } },
      },
      sound: true,
    },
  ],
});

it("takes Johnny's day from a recipe, whenever it is replayed", async () => {
  const unit = findUnit(library, 'SCRANTIC');
  const bench = await benchFor(unit, {});
  const job = { module: unit.modules[0], seed: 5 };
  const first = await bench.stage({ ...job, now: '2026-12-23T12:00:00' });
  const replayed = await bench.stage({ ...job, now: '2027-03-02T12:00:00', recipe: first.recipe });
  expect(replayed.description.caption).toContain('Date: 2026-12-23, Day 10 ');
});
