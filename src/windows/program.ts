import { decode1252 } from '../system/text.js';

/** What the header of a 16-bit Windows program, driver or library (the NE format) says. */
export interface Program {
  kind: '16-bit';
  /** Such as `SCRNSAVE : Starfield Simulation`. */
  description: string;
  /** From the version resource; empty without one. */
  company: string;
  /** Likewise, such as `3.11`. */
  productVersion: string;
  /** The modules that it cannot load without, in capitals. */
  imports: string[];
  isLibrary: boolean;
  /** The Windows that it expects, such as 310 for 3.10. */
  windows: number;
}

export interface OtherFile {
  kind: '32-bit' | '64-bit' | 'dos' | 'os2' | 'packed' | 'truncated' | 'unknown';
}

/** Offsets in the NE header. */
const NE = {
  flags: 12,
  segmentCount: 28,
  importCount: 30,
  segments: 34,
  imports: 40,
  importNames: 42,
  description: 44,
  sectorShift: 50,
  system: 54,
  minorVersion: 62,
  majorVersion: 63,
};
const POINTER = 60;
const LIBRARY = 0x8000;
const OS2 = 1;
const PE_PLUS = '\x0b\x02';

export function readProgram(bytes: Buffer): Program | OtherFile {
  const magic = (at: number, length: number): string => bytes.toString('latin1', at, at + length);
  if (['SZDD', 'KWAJ'].includes(magic(0, 4))) return { kind: 'packed' };
  if (magic(0, 2) !== 'MZ') return { kind: 'unknown' };
  try {
    const header = bytes.readUInt32LE(POINTER);
    if (magic(header, 2) === 'NE') return readNe(bytes, bytes.subarray(header));
    if (magic(header, 4) === 'PE\0\0') {
      return { kind: magic(header + 24, 2) === PE_PLUS ? '64-bit' : '32-bit' };
    }
    // Only a program with a second header has its relocations this far in.
    return { kind: bytes.readUInt16LE(24) === 64 && header + 2 > bytes.length ? 'truncated' : 'dos' };
  } catch (error) {
    if (error instanceof RangeError) return { kind: 'truncated' };
    throw error;
  }
}

function readNe(bytes: Buffer, header: Buffer): Program | OtherFile {
  const word = (at: number): number => header.readUInt16LE(at);
  if (header.readUInt8(NE.system) === OS2) return { kind: 'os2' };
  for (let i = 0; i < word(NE.segmentCount); i++) {
    const segment = word(NE.segments) + i * 8;
    const start = word(segment) * 2 ** (word(NE.sectorShift) || 9);
    if (start > 0 && start + word(segment + 2) > bytes.length) return { kind: 'truncated' };
  }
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

/** A key of the version resource follows the length of its value, which follows the key's padding. */
function versionText(bytes: Buffer, name: string): string {
  const resource = bytes.indexOf('VS_VERSION_INFO\0');
  const key = resource < 0 ? -1 : bytes.indexOf(`${name}\0`, resource);
  if (key < 0) return '';
  const value = key + ((name.length + 4) & ~3);
  return plainText(bytes.subarray(value, value + Math.min(bytes.readUInt16LE(key - 2), 255)));
}

function countedText(bytes: Buffer, at: number): string {
  return plainText(bytes.subarray(at + 1, at + 1 + bytes.readUInt8(at)));
}

/** One line with no control characters, which could otherwise control a terminal or break a caption. */
function plainText(bytes: Buffer): string {
  const [text = ''] = decode1252(bytes).split('\0');
  return text.replace(/[\p{Cc}\s]+/gu, ' ').trim();
}
