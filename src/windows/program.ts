import { decode1252 } from '../system/text.js';

/** What the header of a 16-bit Windows program, driver or library (the NE format) says. */
export interface Program {
  kind: '16-bit';
  /** Such as `SCRNSAVE : Starfield Simulation`. */
  description: string;
  /** From the version resource; empty without one. */
  company: string;
  /** From the version resource too, such as `3.11`. */
  productVersion: string;
  /** The modules that it cannot load without, in capitals. */
  imports: string[];
  isLibrary: boolean;
  /** The version of Windows that it expects, such as 310 for 3.10. */
  windows: number;
}

export interface OtherFile {
  kind: '32-bit' | '64-bit' | 'dos' | 'os2' | 'packed' | 'truncated' | 'unknown';
}

interface Segment {
  /** Its offset in the file; 0 if the file holds no data for it. */
  start: number;
  length: number;
  isData: boolean;
}

interface Resource {
  type: number | string;
  id: number | string;
  bytes: Buffer;
}

/** What a 16-bit program holds besides its header. */
interface ProgramContents {
  segments: Segment[];
  /** The segment with its global variables. */
  data: Buffer;
  resources: Resource[];
}

/** Offsets in the NE header. */
const NE = {
  flags: 12,
  dataSegment: 14,
  segmentCount: 28,
  importCount: 30,
  segments: 34,
  resources: 36,
  residentNames: 38,
  imports: 40,
  importNames: 42,
  description: 44,
  sectorShift: 50,
  system: 54,
  minorVersion: 62,
  majorVersion: 63,
};
/** The offset in the DOS header of the pointer to the NE or PE header. */
const HEADER_POINTER = 60;
const LIBRARY = 0x8000;
const OS2 = 1;
const DATA_SEGMENT = 1;
/** Set in a resource's type or name if it is a number, and not the offset of a string. */
const NUMBERED = 0x8000;
const PE_PLUS = '\x0b\x02';

export function readProgram(bytes: Buffer): Program | OtherFile {
  const magic = (at: number, length: number): string => bytes.toString('latin1', at, at + length);
  if (['SZDD', 'KWAJ'].includes(magic(0, 4))) return { kind: 'packed' };
  if (magic(0, 2) !== 'MZ') return { kind: 'unknown' };
  try {
    const header = bytes.readUInt32LE(HEADER_POINTER);
    if (magic(header, 2) === 'NE') return readNe(bytes, bytes.subarray(header));
    if (magic(header, 4) === 'PE\0\0') {
      return { kind: magic(header + 24, 2) === PE_PLUS ? '64-bit' : '32-bit' };
    }
    // A relocation table at offset 64 means that there should be a second header.
    return { kind: bytes.readUInt16LE(24) === 64 && header + 2 > bytes.length ? 'truncated' : 'dos' };
  } catch (error) {
    if (error instanceof RangeError) return { kind: 'truncated' };
    throw error;
  }
}

/** Any other kind of file has no contents. A damaged program has only those that come before the damage. */
export function readProgramContents(bytes: Buffer): ProgramContents {
  const contents: ProgramContents = { segments: [], data: Buffer.of(), resources: [] };
  if (readProgram(bytes).kind !== '16-bit') return contents;
  const header = bytes.subarray(bytes.readUInt32LE(HEADER_POINTER));
  contents.segments = segmentsOf(header);
  const data = contents.segments[header.readUInt16LE(NE.dataSegment) - 1];
  if (data) contents.data = bytes.subarray(data.start, data.start + data.length);
  try {
    for (const resource of resourcesOf(bytes, header)) contents.resources.push(resource);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return contents;
}

function readNe(bytes: Buffer, header: Buffer): Program | OtherFile {
  const word = (at: number): number => header.readUInt16LE(at);
  if (header.readUInt8(NE.system) === OS2) return { kind: 'os2' };
  if (segmentsOf(header).some(({ start, length }) => start > 0 && start + length > bytes.length))
    return { kind: 'truncated' };
  const description = header.readUInt32LE(NE.description);
  return {
    kind: '16-bit',
    description: description ? countedText(bytes, description) : '',
    company: versionText(bytes, 'CompanyName'),
    productVersion: versionText(bytes, 'ProductVersion'),
    imports: Array.from({ length: word(NE.importCount) }, (_, i) =>
      countedText(header, word(NE.importNames) + word(word(NE.imports) + i * 2)).toUpperCase(),
    ),
    isLibrary: (word(NE.flags) & LIBRARY) !== 0,
    windows: header.readUInt8(NE.majorVersion) * 100 + header.readUInt8(NE.minorVersion),
  };
}

/** Each entry of the table has 8 bytes: the segment's sector, length and flags, and its size in memory. */
function segmentsOf(header: Buffer): Segment[] {
  const word = (at: number): number => header.readUInt16LE(at);
  const sectorSize = 2 ** (word(NE.sectorShift) || 9);
  return Array.from({ length: word(NE.segmentCount) }, (_, index) => {
    const entry = word(NE.segments) + index * 8;
    const isData = (word(entry + 4) & DATA_SEGMENT) !== 0;
    return { start: word(entry) * sectorSize, length: word(entry + 2), isData };
  });
}

/** The table begins with a shift for all offsets and lengths. Each type then has 8 bytes, and 12 for each resource. */
function* resourcesOf(bytes: Buffer, header: Buffer): Generator<Resource> {
  const table = header.subarray(header.readUInt16LE(NE.resources), header.readUInt16LE(NE.residentNames));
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

/** An entry of the version resource is the value's length, the key padded to 4 bytes, and the value. */
function versionText(bytes: Buffer, name: string): string {
  const resource = bytes.indexOf('VS_VERSION_INFO\0');
  const key = resource < 0 ? -1 : bytes.indexOf(`${name}\0`, resource);
  if (key < 0) return '';
  const value = key + ((name.length + 4) & ~3);
  return plainText(bytes.subarray(value, value + Math.min(bytes.readUInt16LE(key - 2), 255)));
}

/** A string that follows a byte with its length. */
function countedText(bytes: Buffer, at: number): string {
  return plainText(bytes.subarray(at + 1, at + 1 + bytes.readUInt8(at)));
}

/** One line with no control characters, which could otherwise control a terminal or break a caption. */
function plainText(bytes: Buffer): string {
  const [text = ''] = decode1252(bytes).split('\0');
  return text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
}
