import { FAST_MACHINE_CYCLES } from '../../emulator/dosbox-conf.js';
import type { Drive } from '../../windows/drive.js';
import { type LineEdit, setKey } from '../../windows/edits.js';
import { lineEnds, oldFolder, oldHardware, type Repair, soundCard } from '../../windows/repairs.js';
import { startingPrograms } from '../../windows/startup.js';
import type { Editor } from './edit.js';

/** Seconds without input before Windows starts the saver. A stock WIN.INI waits two minutes. */
const TIMEOUT_SECONDS = 2;
const CYCLES_PER_DELAY = 200;

/** Finds what would stop this Windows from booting to an empty desktop. Call it before unpacking a unit's zips. */
export function findRepairs(drive: Drive, files: string[]): Repair[] {
  // `oldFolder` comes last, since it changes the text by which the others find their lines.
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
  (files['WINDOWS/WIN.INI'] ??= []).push(setKey('windows', 'ScreenSaveTimeOut', TIMEOUT_SECONDS));
  return { name: 'Staging', files };
}

/** Microsoft's Ad Lib driver uses a delay loop, so on a fast machine it times out before the card answers. */
export function adjustAdLibDelay(drive: Drive, cycles: number): Editor {
  const drivers = drive.ini('WINDOWS/SYSTEM.INI').entries('drivers');
  if (!drivers.some(([, file]) => /adlib/i.test(file))) return { name: 'Staging' };
  const delay = Math.ceil((cycles || FAST_MACHINE_CYCLES) / CYCLES_PER_DELAY);
  return { name: 'Staging', files: { 'WINDOWS/SYSTEM.INI': setKey('adlib.drv', 'WriteDelay', delay) } };
}
