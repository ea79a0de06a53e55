import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findUnit } from '../../src/plugins/units/library.js';
import { chooseValues } from '../../src/plugins/units/values.js';
import { Drive } from '../../src/windows/drive.js';
import { adsList, as3List, messageStore, words } from './after-dark-files.js';
import { benchFor, library, testFamily } from './harness.js';

const ADS = 'WINDOWS/ADMODULE.ADS';
const AS3 = 'AFTERDRK/ADMODULE.AS3';
const MESSAGES = ['Back soon', 'Two\r\nlines', 'Message2'];

const prefs = (keys) => ({ 'WINDOWS/AD_PREFS.INI': { 'After Dark': keys } });
const modulesIni = (sections) => ({ 'AFTERDRK/MODULES.INI': sections });

/** A payload that lists one module, and the list as the unit should leave it. */
function listing(path, module, after) {
  const write = path === AS3 ? as3List : adsList;
  const other = { file: 'OTHER.AD', name: 'Other' };
  return {
    payload: { [path]: write([other, module]) },
    bytes: { [path]: write([other, { ...module, ...after }]) },
  };
}

testFamily({
  units: [
    ...['AFTERDRK', 'ADARK20', 'AD20MORE', 'ADDISNEY', 'ADMARVEL', 'ADSTPOST', 'ADSTTREK'],
    ...['ADARK32', 'AD30TWST', 'AD30XMEN'],
  ],
  payload: ({ requires, modules }) =>
    requires.includes(AS3)
      ? {
          [AS3]: as3List(modules),
          'AFTERDRK/BITMAPS/LAKE.BMP': 'a picture',
          'AFTERDRK/TRACES/CONE.TRC': 'a shape',
          'AFTERDRK/TRACES/NOTES.TXT': 'no shape',
        }
      : {
          [ADS]: adsList(modules),
          'WINDOWS/MESSAGES.ADS': messageStore(MESSAGES),
          'WINDOWS/AD_MESG.ADS': messageStore(MESSAGES),
        },
  cases: [
    {
      title: 'version 1 stores positions, has no volume, and starts through its sleep corner',
      unit: 'AFTERDRK',
      module: 'Flying Toasters',
      settings: { FlyingObjects: 7, Toast: 'Dark' },
      ...listing(ADS, { file: 'TOASTERS.AD', name: 'Flying Toasters' }, { panel: [51, 67, 0, 0] }),
      ini: {
        ...prefs({ Module: 'Flying Toasters', ModuleFile: 'TOASTERS.AD', NoCorners: 1, SleepCorner: 0 }),
        'WINDOWS/SYSTEM.INI': { boot: { 'SCRNSAVE.EXE': 'C:\\WINDOWS\\ADCORNER.SCR' } },
        'WINDOWS/WIN.INI': { windows: { load: 'c:\\afterdrk\\ad.exe c:\\afterdrk\\adinit.exe' } },
      },
      detail: 'Flying Objects: 7, Toast: Dark',
      sound: false,
    },
    {
      unit: 'AFTERDRK',
      module: 'Messages',
      settings: { Move: 'Sliding', Speed: 'Quick', Message: 'two lines' },
      bytes: {
        'WINDOWS/MESSAGES.ADS': messageStore(MESSAGES, 1),
        'WINDOWS/ADCORNER.SCR': { 0: '4d5a', 64: '4e45' },
      },
      detail: 'Move: Sliding, Speed: Quick, Message: Two lines',
    },
    { unit: 'ADARK20', module: 'Messages', settings: { Message: 'Message2' }, error: /one of its choices/ },
    {
      title: 'version 2 plays at full volume, and starts through its own screensaver',
      unit: 'ADARK20',
      module: 'Warp!',
      settings: { Speed: 'Slow Out', Stars: 100, Size: 'Both', Color: 'On' },
      ...listing(ADS, { file: 'WARP.AD', name: 'Warp!' }, { panel: [55, 50, 2, 1], volume: 5 }),
      ini: { 'WINDOWS/SYSTEM.INI': { boot: { 'SCRNSAVE.EXE': 'C:\\WINDOWS\\SSADARK.SCR' } } },
      lines: { 'WINDOWS/SYSTEM.INI': ['device=*vpicd', 'device=ad.386'] },
    },
    { unit: 'ADARK20', module: 'Globe', ini: prefs({ GlobeFile: 'C:\\AFTERDRK\\BITMAPS\\EARTH.BMP' }) },
    { unit: 'ADARK20', module: 'Clocks', settings: { Sound: 'None' }, sound: false },
    { unit: 'ADARK20', module: 'Clocks', settings: { Sound: 'Ticks' }, sound: true },
    {
      title: 'a module that the list lacks is named',
      unit: 'AD20MORE',
      module: 'Boris',
      payload: { [ADS]: adsList([{ file: 'OTHER.AD', name: 'Other' }]) },
      error: /ADMODULE.ADS does not list BORIS.AD/,
    },
    {
      title: 'a name keeps its leading blanks for After Dark, and loses them for people',
      unit: 'ADDISNEY',
      module: 'Captain Hook',
      settings: { ClearScreenFirst: 'On' },
      ...listing(ADS, { file: 'HOOK.AD', name: '  Captain Hook' }, { panel: [1, 100, 0, 0], volume: 5 }),
      lines: { 'WINDOWS/AD_PREFS.INI': ['Module="  Captain Hook"'] },
      detail: 'Clear Screen First',
      sound: true,
    },
    {
      unit: 'ADMARVEL',
      settings: { FX: 'Iris', Delay: '30 sec.' },
      bytes: { [ADS]: { 33: words(0, 0, 4, 13).toString('hex') } },
      detail: 'FX: Iris, Delay: 30 sec.',
    },
    { unit: 'ADSTPOST', settings: { FX: 'Random' }, bytes: { [ADS]: { 37: '0800' } } },
    {
      unit: 'ADSTTREK',
      module: 'Communications',
      settings: { Message: 'Custom', MessageText: 'At lunch' },
      ini: { 'WINDOWS/AD_PREFS.INI': { Communications: { MessageText: 'At lunch' } } },
    },
    {
      unit: 'ADARK32',
      module: 'Ray',
      settings: { Objects: 2, Shadows: 'Grey', Backdrop: 'Boxes' },
      ini: modulesIni({ Ray: { RaySceneFile: 'C:\\AFTERDRK\\TRACES\\CONE.TRC' } }),
      detail: 'Objects: 2, Shadows: Grey, Backdrop: Boxes, Shape: CONE',
      sensitive: false,
    },
    {
      unit: 'ADARK32',
      module: 'Bugs',
      settings: { BugTypes: 5 },
      ini: modulesIni({ Bugs: { BugTypes: 5 } }),
    },
    {
      unit: 'AD30TWST',
      module: 'Voyeur',
      ini: { 'WINDOWS/SYSTEM.INI': { drivers: { WaveMapper: 'msacm.drv' } } },
      sound: true,
      sensitive: true,
    },
    {
      title: 'version 3 stores numbers, not positions, and is selected by folder',
      unit: 'AD30XMEN',
      module: 'X-Trivia',
      settings: { Timer: 12, TextOnly: 'Off', ShowAnswer: 'On' },
      ...listing(AS3, { file: 'X-MEN/XTRIVIA.AD', name: 'X-Trivia' }, { panel: [12, 0, 0, 1], volume: 100 }),
      ini: {
        'AFTERDRK/AFTERDRK.INI': {
          'After Dark': { CurrentFolder: 'X-MEN', 'X-MEN': 'X-Trivia', NoCorners: 1 },
        },
        'WINDOWS/SYSTEM.INI': {
          boot: { drivers: 'c:\\afterdrk\\adwrap.drv' },
        },
        'WINDOWS/WIN.INI': { windows: { load: 'c:\\afterdrk\\adw30.exe' } },
      },
    },
  ],
});

it('version 3 starts at once, and takes a time to load that the seed picks', async () => {
  const unit = findUnit(library, 'AD30XMEN');
  const bench = await benchFor(unit, { [AS3]: as3List(unit.modules) });
  const { dir, recipe } = await bench.stage({ module: unit.modules[0], seed: 1 });
  expect(new Drive(join(dir, 'c')).ini('WINDOWS/WIN.INI').get('windows', 'ScreenSaveTimeOut')).toBe('2');
  expect(recipe.cue.slowFolder).toBe('AFTERDRK');
});

it('picks Confetti Factory with its ducks, without which it is silent and shuts down', () => {
  const { settings } = findUnit(library, 'AD20MORE').modules.find(({ name }) => name === 'ConfettiFactory');
  for (let seed = 0; seed < 20; seed++)
    expect(chooseValues(settings, () => undefined, seed).Ducks).toBe('Seven');
});
