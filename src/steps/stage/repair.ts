import { FAST_MACHINE_CYCLES } from '../../emulator/dosbox-conf.js';
import type { Drive } from '../../windows/drive.js';
import { type LineEdit, setKey } from '../../windows/edits.js';
import { lineEnds, oldFolder, oldHardware, type Repair, soundCard } from '../../windows/repairs.js';
import { startingPrograms } from '../../windows/startup.js';
import type { Editor } from './edit.js';

/** Seconds without input before Windows starts the saver. A stock WIN.INI waits two minutes. */
const TIME_OUT = 2;

/** What would stop this Windows from booting to a clear desktop. Ask before a unit's zips are added. */
export function findRepairs(drive: Drive, files: string[]): Repair[] {
  // The change of folder comes last, since the others know a line by its text.
  return [
    ...lineEnds(drive, files),
    ...oldHardware(drive),
    ...soundCard(drive),
    ...startingPrograms(drive),
    ...oldFolder(drive, files),
  ];
}

/** The edits that any image needs before a saver can be recorded on it. They run before the unit's. */
export function repairImage(repairs: Repair[]): Editor {
  const files: Record<string, LineEdit[]> = {};
  for (const repair of repairs) for (const file of repair.files) (files[file] ??= []).push(repair.edit);
  (files['WINDOWS/WIN.INI'] ??= []).push(setKey('windows', 'ScreenSaveTimeOut', TIME_OUT));
  return { name: 'Staging', files };
}

const CYCLES_PER_DELAY = 200;

/** Microsoft's Ad Lib driver waits by counting, and on a fast machine gives up on the card too soon. */
export function slowMusicDriver(drive: Drive, cycles: number): Editor {
  const drivers = drive.ini('WINDOWS/SYSTEM.INI').entries('drivers');
  if (!drivers.some(([, file]) => /adlib/i.test(file))) return { name: 'Staging' };
  const delay = Math.ceil((cycles || FAST_MACHINE_CYCLES) / CYCLES_PER_DELAY);
  return { name: 'Staging', files: { 'WINDOWS/SYSTEM.INI': setKey('adlib.drv', 'WriteDelay', delay) } };
}
