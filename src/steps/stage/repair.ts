import { readFileSync, writeFileSync } from 'node:fs';
import { FAST_MACHINE_CYCLES } from '../../emulator/dosbox-conf.js';
import { seededRandom } from '../../system/random.js';
import type { Drive } from '../../windows/drive.js';
import { editSection, type LineEdit, setKey } from '../../windows/edits.js';
import { SYSTEM_INI, WIN_INI } from '../../windows/ini.js';
import {
  lineEndRepairs,
  folderRepairs,
  hardwareRepairs,
  type Repair,
  soundCardRepairs,
} from '../../windows/repairs.js';
import { startupRepairs } from '../../windows/startup.js';
import type { Editor } from './edit.js';

/** Seconds without input before Windows starts the saver. A stock WIN.INI waits two minutes. */
const TIMEOUT_SECONDS = 2;
const CYCLES_PER_DELAY = 200;
const SYSTEM_DRV = 'WINDOWS/SYSTEM/SYSTEM.DRV';
/** `add word [counter], 54` and then `adc word [...], 0`: what the driver does at each timer tick. */
const TICK_CODE = /\x83\x06(..)\x36\x83\x16..\0/s; // eslint-disable-line no-control-regex

/** Finds what would stop this Windows from booting to an empty desktop. Call it before unpacking a unit's zips. */
export function findRepairs(drive: Drive, files: string[]): Repair[] {
  // `folderRepairs` comes last, since it changes the text by which the others find their lines.
  return [
    ...lineEndRepairs(drive, files),
    ...hardwareRepairs(drive),
    ...soundCardRepairs(drive),
    ...startupRepairs(drive),
    ...folderRepairs(drive, files),
  ];
}

/** The edits that any image needs before a saver can be recorded on it. They run before the unit's. */
export function repairImage(repairs: Repair[]): Editor {
  const files: Record<string, LineEdit[]> = {};
  for (const repair of repairs) for (const file of repair.files) (files[file] ??= []).push(repair.edit);
  (files[WIN_INI] ??= []).push(setKey('windows', 'ScreenSaveTimeOut', TIMEOUT_SECONDS));
  return { name: 'Staging', files };
}

/** Microsoft's Ad Lib driver uses a delay loop, so on a fast machine it times out before the card answers. */
export function adjustAdLibDelay(drive: Drive, cycles: number): Editor {
  const drivers = drive.ini(SYSTEM_INI).entries('drivers');
  if (!drivers.some(([, file]) => /adlib/i.test(file))) return { name: 'Staging' };
  const delay = Math.ceil((cycles || FAST_MACHINE_CYCLES) / CYCLES_PER_DELAY);
  return { name: 'Staging', files: { [SYSTEM_INI]: setKey('adlib.drv', 'WriteDelay', delay) } };
}

/**
 * WinG tests the display, in a window over the saver, unless WIN.INI has a result for it. The result's key holds the
 * DOS date of SYSTEM.INI, which staging sets to the run's.
 */
export function redateWinGProfiles(drive: Drive, date: string): Editor {
  if (drive.ini(WIN_INI).entries('WinG').length === 0) return { name: 'Staging' };
  const [year = 0, month = 0, day = 0] = date.split(/\D/).map(Number);
  const dosDate = (((year - 1980) << 9) | (month << 5) | day).toString(16).toUpperCase().padStart(4, '0');
  const edit = editSection('WinG', (lines) =>
    lines.map((line) => line.replace(/-[\dA-F]{4}-/, `-${dosDate}-`)),
  );
  return { name: 'Staging', files: { [WIN_INI]: edit } };
}

/**
 * Many savers, Microsoft's among them, seed their random numbers with the milliseconds since Windows started,
 * which are the same in every run of an emulator. This starts that counter at a value from the seed.
 */
export function seedUptime(drive: Drive, seed: number): Editor {
  const at = drive.has(SYSTEM_DRV) ? findCounter(drive.read(SYSTEM_DRV)) : null;
  const edit = (source: string, destination: string): void => {
    const bytes = readFileSync(source);
    bytes.writeUInt16LE(seededRandom(seed, 'uptime').integer(0, 0xffff), at!);
    writeFileSync(destination, bytes);
  };
  return { name: 'Staging', filesCustom: at === null ? {} : { [SYSTEM_DRV]: edit } };
}

/** The counter's offset in the driver's file, which is in the NE format. Null for a driver that counts otherwise. */
function findCounter(driver: Buffer): number | null {
  const address = TICK_CODE.exec(driver.toString('latin1'))?.[1];
  if (!address) return null;
  try {
    const header = driver.readUInt32LE(0x3c);
    const word = (at: number): number => driver.readUInt16LE(at);
    const offset = Buffer.from(address, 'latin1').readUInt16LE();
    for (let segment = 0; segment < word(header + 0x1c); segment++) {
      const entry = header + word(header + 0x22) + segment * 8;
      const isData = word(entry + 4) & 1;
      const at = (word(entry) << word(header + 0x32)) + offset;
      if (isData && offset + 4 <= word(entry + 2) && driver.readUInt32LE(at) === 0) return at;
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return null;
}
