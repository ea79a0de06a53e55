import {
  addDevice,
  addToLoad,
  defineUnit,
  type Drive,
  type ModuleDefinition,
  type SettingValue,
  setKeys,
  type UnitDefinition,
  type UnitRun,
} from 'dotscr';
import type { Package } from '../import/types.js';
import { INI, intermissionPackage, LIST } from './package.js';

/** Milliseconds for which a cartoon shows the collection's title card, give or take two seconds. */
export const CARTOON_LOAD = 5500;

type Keys = Record<string, SettingValue>;

export interface IntermissionModule extends ModuleDefinition {
  /** Its file in `SAVER`, where the name is known. */
  file?: string;
  /** The engine's name for it, which `intermission` fills in. */
  title?: string;
  /** INI keys that are not settings, such as the one that turns sound on. They override the settings. */
  keys?: Keys | ((run: UnitRun) => Keys);
  /** Milliseconds from the opening of its file until it is on screen. */
  delay?: number;
  /** For a module that needs a faster machine than the rest. */
  cycles?: number;
  sound?: boolean;
  sensitive?: boolean;
}

export interface Collection extends Pick<UnitDefinition, 'name' | 'fullname' | 'normal'> {
  author?: string;
  /** What it needs besides its own zip. */
  runtimes?: Package[];
  /** What the engine's name for each module starts with, such as `DB-`. */
  prefix?: string;
  /** Where the modules keep their settings, if not in the engine's file. */
  settingsFile?: string;
  /** Whether a module has sound unless it says otherwise. */
  sound: boolean;
  cycles?: number;
  /** The `delay` of a module that has none. */
  delay?: number;
  modules: IntermissionModule[];
  /** The files of modules that the catalogue leaves out, which get no unit when they are imported. */
  excluded?: string[];
}

/** Modules on Delrina's Intermission, which starts with Windows and keeps a time-out of its own. */
export function intermission(collection: Collection): UnitDefinition<IntermissionModule> {
  const { name, fullname, normal, prefix = '', settingsFile = INI, cycles, runtimes = [] } = collection;
  const declare = (module: IntermissionModule, title: string): IntermissionModule & { title: string } => ({
    ...module,
    title,
    requires: [...(module.file ? [`SAVER/${module.file}`] : []), ...(module.requires ?? [])],
    listed: { file: INI, as: `~${title}~` },
  });
  const modules = collection.modules.map((module) => declare(module, prefix + module.name));
  const settings = settingsFile === INI ? [] : [settingsFile.replace('WINDOWS/', '')];
  const packages = [
    ...runtimes,
    intermissionPackage(
      { zip: `${name}.zip`, files: collection.excluded, windows: settings },
      modules,
      (module) => declare(module, module.name),
    ),
  ];
  return defineUnit<IntermissionModule>({
    name,
    fullname,
    author: collection.author ?? 'Delrina Software',
    weight: modules.length,
    payload: packages.map(({ zip }) => zip),
    packages,
    requires: ['SAVER/INTERMIS.EXE', INI],
    normal,
    modules,
    create(run) {
      const { module, drive, values } = run;
      const { title = module.name } = module;
      const own = { ...values, ...(typeof module.keys === 'function' ? module.keys(run) : module.keys) };
      const selected = selection(drive, title);
      const select = setKeys('Intermission', selected);
      const configure = setKeys(title, own);
      return {
        sound: module.sound ?? collection.sound,
        sensitive: module.sensitive,
        dosbox: {
          start: { after: `\\${selected['Last Saver']}`, delay: module.delay ?? collection.delay },
          cycles: module.cycles ?? cycles,
        },
        files: {
          'WINDOWS/SYSTEM.INI': addDevice('ANTHOOK.386'),
          'WINDOWS/WIN.INI': addToLoad('C:\\SAVER\\INTERMIS.EXE'),
          [settingsFile]: configure,
          [INI]: settingsFile === INI ? [select, configure] : select,
        },
      };
    },
  });
}

/** Modules that have no settings, from their files by name. Those in `need256` refuse to run in 16 colours. */
export function animations(files: Record<string, string>, need256: string[] = []): IntermissionModule[] {
  return Object.entries(files).map(([name, file]) => ({
    name,
    file,
    ...(need256.includes(name) && { colours: 256 }),
  }));
}

/** The engine picks by position in its list, whose lines are `FILE=flags~title~`, with more for a player. */
function selection(drive: Drive, title: string): Keys {
  const listed = drive
    .ini(INI)
    .entries(LIST)
    .map(([file, value]) => ({ file, fields: value.split('~') }));
  const index = listed.findIndex(({ fields }) => fields[1] === title);
  const entry = listed[index];
  if (!entry) throw new Error(`${INI} does not list the module "${title}"`);
  // Later versions use its position without the players, in case-insensitive order.
  const earlier = listed.filter(
    ({ fields: [, other = '', extension] }) => !extension && other.toLowerCase() < title.toLowerCase(),
  );
  return {
    'Saver Selected': index,
    'Saver Offset': earlier.length,
    'Last Saver': entry.file,
    'Last Module': title,
    'Random Saver': 'n',
    'Saver Delay': 1,
  };
}
