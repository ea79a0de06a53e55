import type { Drive } from '../../windows/drive.js';
import { setKey } from '../../windows/edits.js';
import { FAST_MACHINE_CYCLES } from '../../emulator/dosbox-conf.js';
import type { Editor } from './edit.js';

const CYCLES_PER_DELAY = 200;

/** Microsoft's Ad Lib driver waits by counting, and on a fast machine gives up on the card too soon. */
export function patientMusicDriver(drive: Drive, cycles: number): Editor {
  const drivers = drive.ini('WINDOWS/SYSTEM.INI').entries('drivers');
  if (!drivers.some(([, file]) => /adlib/i.test(file))) return { name: 'Staging' };
  const delay = Math.ceil((cycles || FAST_MACHINE_CYCLES) / CYCLES_PER_DELAY);
  return { name: 'Staging', files: { 'WINDOWS/SYSTEM.INI': setKey('adlib.drv', 'WriteDelay', delay) } };
}
