import {
  defineUnit,
  screensaver,
  type Setting,
  type SettingValue,
  setKeys,
  type UnitDefinition,
  type UnitInstance,
  type UnitRun,
} from 'dotscr';

const MICROSOFT = 'MICROSOFT.zip';

export interface MicrosoftSaver {
  name: string;
  fullname: string;
  author?: string;
  /** The zip, if it is not MICROSOFT.zip. */
  zip?: string;
  /** The program in `WINDOWS`, if it is not `name` with `.SCR`. */
  file?: string;
  /** The section of CONTROL.INI that the program reads, which is not always its title. */
  section: string;
  settings?: Setting[];
  /** The keys to write, where they are not simply the settings. */
  keys?(run: UnitRun): Record<string, SettingValue>;
  instance?(run: UnitRun): UnitInstance;
}

/** A saver built on Microsoft's screensaver library, which keeps its settings in CONTROL.INI. */
export function microsoftSaver(saver: MicrosoftSaver): UnitDefinition {
  const { zip = MICROSOFT, file: program = `${saver.name}.SCR`, author } = saver;
  const file = `WINDOWS/${program}`;
  return defineUnit({
    name: saver.name,
    fullname: saver.fullname,
    author: author ?? 'Microsoft',
    payload: [zip],
    // A translation of Windows may have other names for its savers' sections.
    packages: [
      { zip, marks: [program], signature: author ? saver.section : 'Microsoft', shared: zip === MICROSOFT },
    ],
    requires: [file],
    settings: saver.settings,
    create: (run) => ({
      files: screensaver(file, {
        'WINDOWS/CONTROL.INI': setKeys(saver.section, {
          ...(saver.keys?.(run) ?? run.values),
          PWProtected: 0,
        }),
      }),
      ...saver.instance?.(run),
    }),
  });
}
