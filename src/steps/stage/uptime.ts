import { readFileSync, writeFileSync } from 'node:fs';
import { seededRandom } from '../../system/random.js';
import type { Drive } from '../../windows/drive.js';
import type { Editor } from './edit.js';

const DRIVER = 'WINDOWS/SYSTEM/SYSTEM.DRV';
/** `add word [counter], 54` and then `adc word [...], 0`: what the driver does at each timer tick. */
const TICK_CODE = /\x83\x06(..)\x36\x83\x16..\0/s; // eslint-disable-line no-control-regex

/**
 * Many savers, Microsoft's among them, seed their random numbers with the milliseconds since Windows started,
 * which are the same in every run of an emulator. This starts that counter at a value from the seed.
 */
export function seedUptime(drive: Drive, seed: number): Editor {
  const at = drive.has(DRIVER) ? findCounter(drive.read(DRIVER)) : null;
  const edit = (source: string, destination: string): void => {
    const bytes = readFileSync(source);
    bytes.writeUInt16LE(seededRandom(seed, 'uptime').integer(0, 0xffff), at!);
    writeFileSync(destination, bytes);
  };
  return { name: 'Staging', filesCustom: at === null ? {} : { [DRIVER]: edit } };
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
