import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { WindowsIni, windowsLines } from './ini.js';

/**
 * The one spelling of a path on the emulated drive: capitals, forward slashes and no `C:\`. Files are staged
 * under this spelling, so that names that differ in letter case are one file, as they are on DOS.
 */
export function dosPath(path: string): string {
  const parts = path
    .replace(/^c:/i, '')
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.');
  if (parts.includes('..')) throw new Error(`the path "${path}" leads out of the drive`);
  return parts.join('/').replace(/[a-z]+/g, (letters) => letters.toUpperCase());
}

/** The staged drive C:, for reading. Paths take either slash and any letter case. */
export class Drive {
  constructor(readonly dir: string) {}

  /** Where a file is on the host. */
  path(file: string): string {
    return join(this.dir, dosPath(file));
  }

  has(file: string): boolean {
    return existsSync(this.path(file));
  }

  read(file: string): Buffer {
    return readFileSync(this.path(file));
  }

  /** The names in a folder, sorted; none if it is missing. */
  list(folder: string): string[] {
    return this.has(folder) ? readdirSync(this.path(folder)).sort() : [];
  }

  /** An INI file's keys; none if it is missing. */
  ini(file: string): WindowsIni {
    return new WindowsIni(this.has(file) ? windowsLines(this.read(file)) : []);
  }
}
