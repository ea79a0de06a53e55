import type { SettingValues, StartCue } from '../../recipe.js';
import { dosPath } from '../../system/containers/paths.js';
import type { Random } from '../../system/random.js';
import type { Drive } from '../../windows/drive.js';
import { type LineEdit, setKey } from '../../windows/edits.js';
import { SYSTEM_INI, WIN_INI } from '../../windows/ini.js';
import type { ModuleDefinition } from './module.js';
import type { Normal } from './normal.js';
import type { PackageDefinition } from './package.js';
import type { Setting } from './settings.js';

export interface UnitDefinition<Module extends ModuleDefinition = ModuleDefinition> {
  name: string;
  fullname: string;
  author: string;
  /** Its share of random picks, divided equally among its modules. 1 by default. */
  weight?: number;
  /** The zips to unpack over `__main__.zip`, in order. */
  payload: readonly string[];
  /** If this is left out, the unit has a single module, named after its `fullname`. */
  modules?: readonly Module[];
  /** Settings that every module has. */
  settings?: readonly Setting[];
  /** Files that every module needs. */
  requires?: readonly string[];
  /** The states of the screen that the check should allow for every module. */
  normal?: Normal;
  /** Set this to 256 if every module needs 256 colours. */
  colours?: 256;
  /** The alt text of each module that has none of its own. */
  altText?: string;
  /** How `dotscr import` finds the files for its zips. This is ignored in an owner's unit. */
  packages?: readonly PackageDefinition[];
  /** `today` sets the emulated calendar to the day of the run, rather than to a day that the seed picks. */
  calendar?: 'today';
  /** The saver exists only in the demo image. */
  demoOnly?: boolean;
  /** Called for each run, after the zips are unpacked and before any file is edited. */
  create(run: UnitRun<Module>): UnitInstance;
}

export interface UnitRun<Module extends ModuleDefinition = ModuleDefinition> {
  module: Module;
  /** The chosen values as people read them: a choice gives its label. */
  settings: SettingValues;
  /** The same as the program reads them: a choice gives its value. */
  values: SettingValues;
  /** The module and its settings in one line, for a `detail()` or `followup()` to build on. */
  describe(): string;
  drive: Drive;
  /** The emulated date and time at power-on. Read it with the `getUTC…` methods. */
  date: Date;
  /** The only randomness that a unit may use, or its clips could not be replayed. */
  random: Random;
  /** True while a run of dotscr 0.1 is replayed. Such a run stored no edits, so the unit must repeat those of 0.1. */
  firstRelease?: boolean;
}

/** Writes `destination` from `source`, the file as it was; `source` does not exist if the file is new. */
export type CustomEdit = (source: string, destination: string) => void | Promise<void>;

export interface UnitInstance {
  /** The settings, for the caption. */
  detail?(): string;
  /** The text of a reply to the post. */
  followup?(): string | undefined;
  sound?: boolean;
  sensitive?: boolean;
  dosbox?: {
    /** Emulated milliseconds from power-on to the first frame; by default, when the saver starts. */
    start?: number | 'auto' | StartCue;
    /** Instructions per emulated millisecond; 0, the default, is the fast machine. */
    cycles?: number;
    /** Keeps the saver on the first engine, which is slower, if the newest one changes its pace or breaks it. */
    engine?: 1;
  };
  normal?: Normal;
  /** Edits of text files, by path. A file that is missing is created. */
  files?: Record<string, LineEdit | readonly LineEdit[]>;
  /** Edits of binary files, by path. They run after all of `files`. */
  filesCustom?: Record<string, CustomEdit>;
}

/** Gives a unit its types. A unit's file has the result as its default export. */
export function defineUnit<Module extends ModuleDefinition = ModuleDefinition>(
  definition: UnitDefinition<Module>,
): UnitDefinition<Module> {
  return definition;
}

/**
 * The `files` of a unit whose saver Windows starts: makes `file` the screensaver, switches it on, and then
 * applies `more`. Staging sets the time-out.
 */
export function screensaver(
  file: string,
  more: Record<string, LineEdit | readonly LineEdit[]> = {},
): Record<string, LineEdit[]> {
  const files: Record<string, LineEdit[]> = {
    [SYSTEM_INI]: [setKey('boot', 'SCRNSAVE.EXE', `C:\\${dosPath(file).replaceAll('/', '\\')}`)],
    [WIN_INI]: [setKey('windows', 'ScreenSaveActive', 1)],
  };
  for (const [path, edits] of Object.entries(more)) (files[dosPath(path)] ??= []).push(...[edits].flat());
  return files;
}
