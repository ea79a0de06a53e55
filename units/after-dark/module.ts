import type { LineEdit, ModuleDefinition, Setting, UnitDefinition, UnitInstance, UnitRun } from 'dotscr';
import type { Package } from '../import/types.js';
import type { Control } from './controls.js';

export type Edits = Record<string, LineEdit | readonly LineEdit[]>;

export interface AfterDarkModule extends ModuleDefinition {
  /** Its file, relative to `AFTERDRK`. It is also its key in After Dark's module list. */
  file: string;
  /** The panel from top to bottom, as the module's resources declare it. Others go in `settings`. */
  controls?: readonly Control[];
  sound?: boolean | ((run: UnitRun) => boolean);
  /** Milliseconds that it needs to load, beyond what its version usually does. */
  loading?: number;
  /** The edits for its other settings. */
  more?(run: UnitRun): Pick<UnitInstance, 'filesCustom'> & { files?: Edits };
}

export interface Collection {
  name: string;
  fullname: string;
  payload: readonly string[];
  modules: readonly AfterDarkModule[];
  /** What its payload holds besides the engine and these modules. A module named here gets no unit. */
  extras?: Pick<Package, 'files' | 'windows'>;
}

export interface Timing {
  /** Instructions per emulated millisecond. Many old modules run as fast as the machine lets them. */
  cycles: number;
  /** Milliseconds from Windows starting the screensaver until a module is on screen. */
  delay: number;
}

/** The fields that are the same for every version. Each module has the weight of a single saver. */
export function declare(
  { name, fullname, payload, modules }: Collection,
  engine: readonly string[],
  list: string,
): Omit<UnitDefinition<AfterDarkModule>, 'create'> {
  return {
    name,
    fullname,
    author: 'Berkeley Systems',
    weight: modules.length,
    payload,
    requires: [...engine, list],
    modules: modules.map((module) => declareModule(module, list)),
  };
}

export function declareModule(module: AfterDarkModule, list: string): AfterDarkModule {
  return {
    ...module,
    settings: [
      ...(module.controls ?? []).filter((control) => typeof control !== 'number'),
      ...(module.settings ?? []),
    ],
    requires: [`AFTERDRK/${module.file}`, ...(module.requires ?? [])],
    listed: { file: list, as: module.file.replaceAll('/', '\\') },
  };
}

/** A MultiModule: several modules at once, each with the settings that its file holds. */
export function multiModule(
  name: string,
  file: string,
  parts: readonly string[],
  rest: Partial<AfterDarkModule> = {},
): AfterDarkModule {
  return {
    name,
    file,
    ...rest,
    requires: [...parts.map((part) => `AFTERDRK/${part}`), ...(rest.requires ?? [])],
  };
}

/** The four numbers of the chosen module's panel. `stored` converts a setting's value to its number. */
export function panelOf(
  { module, values }: UnitRun<AfterDarkModule>,
  stored: (value: number, setting: Setting) => number = (value) => value,
): number[] {
  return [0, 1, 2, 3].map((slot) => {
    const control = module.controls?.[slot] ?? 0;
    return typeof control === 'number' ? control : stored(Number(values[control.key]), control);
  });
}

export function hasSound(run: UnitRun<AfterDarkModule>): boolean {
  const { sound = false } = run.module;
  return typeof sound === 'function' ? sound(run) : sound;
}

export function timing({ loading = 0 }: AfterDarkModule, usual: Timing): UnitInstance['dosbox'] {
  return { cycles: usual.cycles, start: { delay: usual.delay + loading } };
}

/** Merges sets of edits, several of which may edit the same file. */
export function joinEdits(...sets: (Edits | undefined)[]): Edits {
  const joined: Record<string, LineEdit[]> = {};
  for (const [file, edits] of sets.flatMap((set) => Object.entries(set ?? {})))
    (joined[file] ??= []).push(...[edits].flat());
  return joined;
}
