import type { Drive } from './drive.js';
import { readProgram } from './program.js';
import { onDrive } from './references.js';

const SYSTEM = 'WINDOWS/SYSTEM.INI';

export interface Driver {
  /** In capitals, without its folder. */
  file: string;
  /** What the driver calls itself; empty if its file is missing. */
  description: string;
  present: boolean;
}

/** `label` is SYSTEM.INI's name for the driver, which is stale if somebody changed drivers by hand. */
export function displayDriver(drive: Drive): Driver & { label: string } {
  const ini = drive.ini(SYSTEM);
  const label = ini.get('boot.description', 'display.drv') ?? '';
  return { ...driverAt(drive, ini.get('boot', 'display.drv') ?? ''), label };
}

/** The drivers for sampled sound or for music. */
export function soundDrivers(drive: Drive, kind: 'wave' | 'midi'): Driver[] {
  return drive
    .ini(SYSTEM)
    .entries('drivers')
    .filter(([key, value]) => key.toLowerCase().replace(/\d$/, '') === kind && value !== '')
    .map(([, value]) => driverAt(drive, value.split(/\s/)[0] ?? ''));
}

function driverAt(drive: Drive, name: string): Driver {
  const path = onDrive(drive, name);
  const program = path === undefined ? undefined : readProgram(drive.read(path));
  return {
    file: (name.split(/[\\/]/).at(-1) ?? '').toUpperCase(),
    // The description starts with facts for Setup: "DISPLAY : 100, 96, 96 : VGA Color Display".
    description: program?.kind === '16-bit' ? program.description.replace(/^.*:\s*|\.$/g, '') : '',
    present: path !== undefined,
  };
}
