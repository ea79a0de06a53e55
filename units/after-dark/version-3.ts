import {
  addDevice,
  addToLoad,
  defineUnit,
  type Drive,
  type Random,
  setKey,
  setKeys,
  type UnitDefinition,
} from 'dotscr';
import { AS3, editBytes, findEntry, withPanel } from './module-list.js';
import { type Collection, declare, type Edits, hasSound, joinEdits, panelOf } from './module.js';
import { version3 } from './packages.js';
import { seededModule } from './seeded-module.js';
import { sleepCorner } from './sleep-corner.js';

export interface Version3Collection extends Collection {
  sensitive?: boolean;
  /** What its installer writes besides the engine's own lines. */
  files?(): Edits;
}

const PREFERENCES = 'AFTERDRK/AFTERDRK.INI';
const HOME = 'C:\\AFTERDRK';
const DELAY = 3200;
/**
 * The modules seed themselves from a timer that starts with Windows, and on which neither the emulated date
 * nor the seeded uptime has an effect. So the time that they take to load is varied.
 */
const SLOW_FOLDER = 'AFTERDRK';
const WRAPPER = 'c:\\afterdrk\\adwrap.drv';

export function afterDark3(collection: Version3Collection): UnitDefinition {
  return defineUnit({
    ...declare(collection, ['AFTERDRK/ADW30.EXE'], AS3.path),
    packages: version3(collection),
    create(run) {
      const { module, drive } = run;
      const { name } = findEntry(AS3, drive.read(AS3.path), module.file);
      const folder = module.file.split('/')[0]!;
      const more = module.more?.(run);
      const start = sleepCorner(PREFERENCES);
      const delay = DELAY + (module.loading ?? 0);
      const selection = {
        [PREFERENCES]: setKeys('After Dark', { CurrentFolder: folder, [folder]: name, ShowBanner: 0 }),
      };
      return {
        sound: hasSound(run),
        sensitive: collection.sensitive,
        dosbox: { start: run.firstRelease ? { delay } : { delay, slowFolder: SLOW_FOLDER } },
        files: joinEdits(
          installed(drive),
          collection.files?.(),
          start.files,
          run.firstRelease ? variedWait(run.random) : undefined,
          selection,
          more?.files,
        ),
        filesCustom: {
          ...start.filesCustom,
          ...(!run.firstRelease && seededModule(drive, `AFTERDRK/${module.file}`, run.random)),
          [AS3.path]: editBytes((list) => withPanel(AS3, list, module.file, panelOf(run))),
          ...more?.filesCustom,
        },
      };
    },
  });
}

/** How dotscr 0.1 varied that timer. */
function variedWait(random: Random): Edits {
  return { 'WINDOWS/WIN.INI': setKey('windows', 'ScreenSaveTimeOut', random.integer(2, 40)) };
}

/** The lines that After Dark's installer adds to Windows' own files. */
function installed(drive: Drive): Edits {
  const drivers = drive.ini('WINDOWS/SYSTEM.INI').get('boot', 'drivers') ?? '';
  const others = drivers.split(/\s+/).filter((driver) => driver !== '' && !/adwrap/i.test(driver));
  return {
    'WINDOWS/SYSTEM.INI': [
      setKey('boot', 'drivers', [...others, WRAPPER].join(' ')),
      setKey('drivers', 'adwrap', WRAPPER),
      addDevice('c:\\afterdrk\\adw30.386'),
    ],
    'WINDOWS/WIN.INI': [
      addToLoad('c:\\afterdrk\\adw30.exe'),
      setKeys('Berkeley Systems', { 'After Dark': HOME, 'AD INI Files': HOME, 'AD Data Files': HOME }),
    ],
  };
}
