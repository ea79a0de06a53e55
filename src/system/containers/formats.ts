import { crc32 } from 'node:zlib';
import { isFatBootSector, repairedBootSector } from './floppy.js';

/** How much of a file's start is looked at. The largest self-extracting stubs are smaller. */
export const HEAD_BYTES = 512 * 1024;

/**
 * 7-Zip's format names, except `disk` (a floppy, partition or hard disk) and `flux` (a track image, not
 * supported).
 */
export type Format =
  'zip' | '7z' | 'rar' | 'lzh' | 'arj' | 'cab' | 'tar' | 'gzip' | 'bzip2' | 'xz' | 'iso' | 'disk' | 'flux';

export interface Container {
  format: Format;
  /** Where it begins: after a self-extracting program, or after the header of a CD's first raw sector. */
  offset: number;
  /** A CD image with whole sectors of 2352 bytes, as a .BIN file has them. */
  rawSectors?: boolean;
  /** A replacement for a floppy's boot sector, if 7-Zip would reject the original. */
  bootSector?: Buffer;
}

interface Signature {
  format: Format;
  magic: string;
  /** The offset of the magic bytes from the container's start. */
  at?: number;
  /**
   * Checks that this is a real header, and not the same bytes in a program's code. Formats without it do not
   * self-extract.
   */
  isValid?(header: Buffer): boolean;
}

const SIGNATURES: Signature[] = [
  { format: 'zip', magic: 'PK\x03\x04', isValid: (h) => h.readUInt16LE(4) < 64 && h[26]! > 0 && h[27] === 0 },
  { format: 'zip', magic: 'PK00PK' },
  { format: 'zip', magic: 'PK\x07\x08PK' },
  { format: '7z', magic: "7z\xbc\xaf'\x1c", isValid: (h) => hasCrc(h, 12, 32, 8) },
  { format: 'rar', magic: 'Rar!\x1a\x07\0', isValid: (h) => h[9] === 0x73 && h[13] === 0 },
  { format: 'rar', magic: 'Rar!\x1a\x07\x01\0', isValid: (h) => hasCrc(h, 12, 13 + h[12]!, 8) },
  { format: 'cab', magic: 'MSCF\0\0\0\0', isValid: (h) => h.readUInt16LE(24) === 0x103 },
  { format: 'lzh', magic: '-lh', at: 2, isValid: isLzh },
  { format: 'arj', magic: '\x60\xea', isValid: isArj },
  { format: 'gzip', magic: '\x1f\x8b\x08' },
  { format: 'bzip2', magic: '1AY&SY', at: 4 },
  { format: 'xz', magic: '\xfd7zXZ\0' },
  { format: 'tar', magic: 'ustar', at: 257 },
  { format: 'iso', magic: '\x01CD001', at: 32768 },
  { format: 'disk', magic: 'conectix' },
  // Images of a floppy's tracks, which keep its copy protection: Teledisk, ImageDisk, 86Box, SPS, HxC, PCE.
  ...['TD\0', 'td\0', 'IMD 1.', '86BF', 'CAPS\0', 'HXCPICFE', 'HXCMFM', 'PSI \0', 'PRI \0'].map(
    (magic): Signature => ({ format: 'flux', magic }),
  ),
];

const RAW_SECTOR = `\0${'\xff'.repeat(10)}\0`;

/** Identifies a container from the first bytes of a file, regardless of the file's name. */
export function containerIn(head: Buffer): Container | undefined {
  const has = (magic: string, at = 0): boolean => head.toString('latin1', at, at + magic.length) === magic;
  if (has(RAW_SECTOR)) return { format: 'iso', offset: head[15] === 2 ? 24 : 16, rawSectors: true };
  // A magic number of two or three bytes can occur by chance, so its header is checked too.
  const plain = SIGNATURES.find(
    (each) =>
      has(each.magic, each.at) && (each.magic.length > 3 || !each.isValid || hasValidHeader(each, head)),
  );
  if (plain) return { format: plain.format, offset: 0 };
  if (has('MZ')) return selfExtracting(head);
  if (isFlux(head)) return { format: 'flux', offset: 0 };
  const bootSector = repairedBootSector(head);
  if (bootSector) return { format: 'disk', offset: 0, bootSector };
  const isDisk = has('\x55\xaa', 510) && (isFatBootSector(head) || isPartitioned(head));
  return isDisk ? { format: 'disk', offset: 0 } : undefined;
}

function selfExtracting(head: Buffer): Container | undefined {
  const found = SIGNATURES.filter(({ isValid }) => isValid).flatMap((signature) => {
    const { format, magic, at = 0 } = signature;
    for (let hit = at; (hit = head.indexOf(magic, hit + 1, 'latin1')) > 0;) {
      if (hasValidHeader(signature, head.subarray(hit - at))) return { format, offset: hit - at };
    }
    return [];
  });
  return found.sort((a, b) => a.offset - b.offset)[0];
}

function hasValidHeader({ isValid }: Signature, header: Buffer): boolean {
  return header.length >= 32 && isValid!(header);
}

function hasCrc(header: Buffer, from: number, to: number, crcAt: number): boolean {
  return crcAt + 4 <= header.length && crc32(header.subarray(from, to)) === header.readUInt32LE(crcAt);
}

function isArj(header: Buffer): boolean {
  const length = header.readUInt16LE(2);
  return length >= 30 && length <= 2600 && hasCrc(header, 4, 4 + length, 4 + length);
}

/** Headers of level 0 and 1 have a checksum. */
function isLzh(header: Buffer): boolean {
  const sum = header.subarray(2, 2 + header[0]!).reduce((total, byte) => total + byte, 0) & 0xff;
  return (
    header[6] === 0x2d && (header[20] === 2 || (header[20]! < 2 && header[0]! > 20 && sum === header[1]))
  );
}

/** Recognises the track images of KryoFlux and SuperCard Pro. */
function isFlux(head: Buffer): boolean {
  return (
    (head[0] === 0x0d && head.subarray(0, 512).includes('KryoFlux')) ||
    (head.toString('latin1', 0, 3) === 'SCP' && head.subarray(0, 2048).includes('TRK\0'))
  );
}

function isPartitioned(sector: Buffer): boolean {
  const entries = [446, 462, 478, 494].map((at) => sector.subarray(at, at + 16));
  return entries.every((entry) => (entry[0]! & 0x7f) === 0) && entries.some((entry) => entry[4] !== 0);
}
