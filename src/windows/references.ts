import { statSync } from 'node:fs';
import { dosPath } from '../system/containers/paths.js';
import type { Drive } from './drive.js';
import { PROGMAN_INI, splitWords, SYSTEM_INI } from './ini.js';
import { type Program, readProgram } from './program.js';

/** The files that an INI value names, such as the two in `drivers=mmsystem.dll msmixmgr.dll`. */
export function filesNamedIn(value: string): string[] {
  const words = splitWords(value.replace(/;.*/s, ''));
  return words.filter((word) => /^[^*^]+\.(386|acm|dll|drv|exe|fon|fot|grp|vxd|wav)$/i.test(word));
}

/** Finds a file as Windows would, given its full path or its bare name. */
export function onDrive(drive: Drive, file: string): string | undefined {
  const folders = /^([a-z]:|\\)/i.test(file) ? [''] : ['WINDOWS/', 'WINDOWS/SYSTEM/'];
  for (const folder of folders) {
    try {
      if (statSync(drive.path(folder + file)).isFile()) return dosPath(folder + file);
    } catch {
      // Not there, or not a name that a file can have.
    }
  }
  return undefined;
}

/** The header of a 16-bit program on the drive. */
export function programOnDrive(drive: Drive, file: string): Program | undefined {
  const path = onDrive(drive, file);
  const program = path === undefined ? undefined : readProgram(drive.read(path));
  return program?.kind === '16-bit' ? program : undefined;
}

/** Where Windows was installed, such as `D:\WIN31`, if its settings show that this was not C:\WINDOWS. */
export function formerFolder(drive: Drive): string | undefined {
  const known = [...drive.ini(PROGMAN_INI).entries('Groups'), ...drive.ini(SYSTEM_INI).entries('boot')];
  const folders = known.flatMap(([, value]) => {
    const [, folder, name] = /^([a-z]:\\.+)\\([^\\]+\.(?:grp|scr))$/i.exec(value) ?? [];
    return folder && onDrive(drive, `\\WINDOWS\\${name}`) ? [folder.toUpperCase()] : [];
  });
  return folders.includes('C:\\WINDOWS') ? undefined : folders[0];
}
