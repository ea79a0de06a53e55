import type { ModuleFile } from '../../../plugins/units/package.js';
import { readProgram } from '../../../windows/program.js';

/** Offsets in the NE header. */
const NE = { dataSegment: 14, segments: 34, resources: 36, names: 38, sectorShift: 50 };
const POINTER = 60;
/** Set in a resource's type or name if it is a number, and not the offset of a text. */
const NUMBERED = 0x8000;

interface Resource {
  type: number | string;
  id: number | string;
  bytes: Buffer;
}

/** Opens a file for an engine's unit to read. A damaged one has only what lies before the damage. */
export function moduleFile(name: string, bytes: Buffer, ini: ModuleFile['ini']): ModuleFile {
  const resources: Resource[] = [];
  let data: Buffer = Buffer.of();
  try {
    if (readProgram(bytes).kind === '16-bit') {
      const header = bytes.subarray(bytes.readUInt32LE(POINTER));
      data = dataOf(bytes, header);
      for (const resource of resourcesOf(bytes, header)) resources.push(resource);
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const resource: ModuleFile['resource'] = (type, id) =>
    resources.find((each) => each.type === type && (id === undefined || each.id === id))?.bytes;
  return { name, bytes, data, resource, ini };
}

function dataOf(bytes: Buffer, header: Buffer): Buffer {
  const number = header.readUInt16LE(NE.dataSegment);
  if (number === 0) return Buffer.of();
  const entry = header.readUInt16LE(NE.segments) + (number - 1) * 8;
  const start = header.readUInt16LE(entry) * 2 ** (header.readUInt16LE(NE.sectorShift) || 9);
  return bytes.subarray(start, start + header.readUInt16LE(entry + 2));
}

/** The table has a shift for all offsets and lengths, and then each type: 8 bytes, and 12 for each resource. */
function* resourcesOf(bytes: Buffer, header: Buffer): Generator<Resource> {
  const table = header.subarray(header.readUInt16LE(NE.resources), header.readUInt16LE(NE.names));
  const word = (at: number): number => table.readUInt16LE(at);
  const nameAt = (at: number): number | string =>
    word(at) & NUMBERED
      ? word(at) - NUMBERED
      : table.toString('latin1', word(at) + 1, word(at) + 1 + table.readUInt8(word(at)));
  const unit = 2 ** word(0);
  for (let at = 2; word(at) !== 0;) {
    const [type, count] = [nameAt(at), word(at + 2)];
    at += 8;
    for (let index = 0; index < count; index++, at += 12) {
      const [start, length] = [word(at) * unit, word(at + 2) * unit];
      yield { type, id: nameAt(at + 6), bytes: bytes.subarray(start, start + length) };
    }
  }
}
