import type { CustomEdit, Drive, Random } from 'dotscr';
import { editBytes } from './module-list.js';

/** Borland's rand(), up to its `add ax,1`: the last number is multiplied by 015A4E35h, and then 1 is added. */
const RAND = /\xba\x5a\x01\xb8\x35\x4e.{3,5}\x05(?=\x01\0)/s; // eslint-disable-line no-control-regex

/**
 * Some modules, such as Flying Toilets, never seed their compiler's random numbers, so every clip would move
 * alike. This patches the generator to add a different odd number, for a different sequence of equal period.
 */
export function seededModule(drive: Drive, path: string, random: Random): Record<string, CustomEdit> {
  const found = drive.has(path) && RAND.exec(drive.read(path).toString('latin1'));
  if (!found) return {};
  const odd = 2 * random.integer(0, 0x7fff) + 1;
  const edit = (bytes: Buffer): Buffer => {
    bytes.writeUInt16LE(odd, found.index + found[0].length);
    return bytes;
  };
  return { [path]: editBytes(edit) };
}
