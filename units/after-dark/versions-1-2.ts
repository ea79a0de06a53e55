import {
  addDevice,
  addToLoad,
  defineUnit,
  screensaver,
  setKeys,
  type UnitDefinition,
  type UnitInstance,
  type UnitRun,
} from 'dotscr';
import { positionOf } from './controls.js';
import { ADS_1, ADS_2, editBytes, findEntry, type ListFormat, withPanel } from './module-list.js';
import {
  type AfterDarkModule,
  type Collection,
  declare,
  hasSound,
  joinEdits,
  type Timing,
  panelOf,
  timing,
} from './module.js';
import { version1, version2 } from './packages.js';
import { sleepCorner } from './sleep-corner.js';

const PREFERENCES = 'WINDOWS/AD_PREFS.INI';
const PROGRAMS = ['AFTERDRK/AD.EXE', 'AFTERDRK/ADINIT.EXE'];
const TRIGGER = 'WINDOWS/SSADARK.SCR';

export function afterDark1(collection: Collection): UnitDefinition {
  return defineUnit({
    ...declare(collection, PROGRAMS, ADS_1.path),
    packages: version1(collection),
    create: (run) => instance(run, ADS_1, { cycles: 3000, delay: 2500 }, sleepCorner(PREFERENCES)),
  });
}

/** Version 2 has a screensaver for Windows to start, which only tells the running AD.EXE to begin. */
export function afterDark2(collection: Collection): UnitDefinition {
  return defineUnit({
    ...declare(collection, [...PROGRAMS, TRIGGER], ADS_2.path),
    packages: version2(collection),
    create(run) {
      const files = screensaver(TRIGGER, { 'WINDOWS/SYSTEM.INI': addDevice('ad.386') });
      return instance(run, ADS_2, { cycles: 6000, delay: 1000 }, { files });
    },
  });
}

function instance(
  run: UnitRun<AfterDarkModule>,
  format: ListFormat,
  usual: Timing,
  start: Pick<UnitInstance, 'files' | 'filesCustom'>,
): UnitInstance {
  const { module, drive } = run;
  const { name } = findEntry(format, drive.read(format.path), module.file);
  const panel = panelOf(run, (value, setting) =>
    setting.kind === 'range' ? positionOf(value, setting.min, setting.max) : value,
  );
  const more = module.more?.(run);
  const selection = {
    'WINDOWS/WIN.INI': addToLoad('c:\\afterdrk\\ad.exe', 'c:\\afterdrk\\adinit.exe'),
    [PREFERENCES]: setKeys('After Dark', { Module: name, ModuleFile: module.file }),
  };
  return {
    sound: hasSound(run),
    dosbox: timing(module, usual),
    files: joinEdits(start.files, selection, more?.files),
    filesCustom: {
      [format.path]: editBytes((list) => withPanel(format, list, module.file, panel)),
      ...start.filesCustom,
      ...more?.filesCustom,
    },
  };
}
