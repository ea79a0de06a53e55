import { readFileSync, writeFileSync } from 'node:fs';
import { FAST_MACHINE_CYCLES } from '../../emulator/dosbox-conf.js';
import { seededRandom } from '../../system/random.js';
import type { Drive } from '../../windows/drive.js';
import { editSection, type LineEdit, setKey } from '../../windows/edits.js';
import { SYSTEM_INI, WIN_INI } from '../../windows/ini.js';
import { readProgramContents } from '../../windows/program.js';
import type { Repair } from '../../windows/repairs.js';
import type { Editor } from './edit.js';

/** Seconds without input before Windows starts the saver. A stock WIN.INI waits two minutes. */
const TIMEOUT_SECONDS = 2;
/** The Ad Lib driver's `WriteDelay` grows by one for each of this many emulated cycles a millisecond. */
const CYCLES_PER_DELAY = 200;
const SYSTEM_DRV = 'WINDOWS/SYSTEM/SYSTEM.DRV';
/** `add word [counter], 54` and then `adc word [...], 0`: what the driver does at each timer tick. */
const TICK_CODE = /\x83\x06(..)\x36\x83\x16..\0/s; // eslint-disable-line no-control-regex

/** The repairs and the saver's time-out, which every image needs before a saver can be recorded on it. */
export function baseEdits(repairs: Repair[]): Editor {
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

/** The counter's offset in the driver's file. Null for a driver that counts in another way. */
function findCounter(driver: Buffer): number | null {
  const address = TICK_CODE.exec(driver.toString('latin1'))?.[1];
  if (!address) return null;
  const offset = Buffer.from(address, 'latin1').readUInt16LE();
  const segment = readProgramContents(driver).segments.find(
    ({ isData, start, length }) =>
      isData && start > 0 && offset + 4 <= length && driver.readUInt32LE(start + offset) === 0,
  );
  return segment ? segment.start + offset : null;
}
