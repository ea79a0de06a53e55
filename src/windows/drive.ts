import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { dosPath } from '../system/containers/paths.js';
import { WindowsIni, windowsLines } from './ini.js';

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
