import { type ChildEnd, findProgram, runChild } from '../child.js';
import type { Format } from './formats.js';
import { TOO_MANY_ENTRIES } from './limits.js';
import { decodeName } from './paths.js';

/** Far more than the listing of a container within the limits. */
const MAX_LISTING_BYTES = 64 << 20;
const ENCRYPTED = 'is encrypted; unpack it with its password, and import the folder';

/** 7-Zip reads all formats but RAR. Debian's build lacks that decoder, whose licence is not free, so unar does. */
const READERS = {
  '7zip': { list: ['7zz', 'l', '-slt'], print: ['7zz', 'x', '-so'] },
  unar: { list: ['lsar', '-j'], print: ['unar', '-q', '-o', '-'] },
} as const;

interface ContainerFile {
  file: string;
  format: Format;
  signal: AbortSignal;
}

export interface ListedEntry {
  /** A single compressed stream, such as a .gz file, may have no name. */
  name: string | undefined;
  /** A gap is the free space between a disk's partitions. */
  kind: 'file' | 'folder' | 'link' | 'gap';
  size: number;
  /** As `1993-01-01 12:00:00`, in UTC. */
  modified: string | undefined;
}

type ContainerListing = { entries: ListedEntry[]; label?: string };

/** A block of 7-Zip's listing, such as `{ Path: 'A.SCR', Size: '9' }`. */
type ListingFields = Record<string, string | undefined>;

/** An entry as `lsar -j` prints it. A flag is 1 or absent. */
interface LsarEntry {
  XADFileName: string;
  XADFileSize?: number;
  XADLastModificationDate?: string;
  XADIsDirectory?: number;
  XADIsLink?: number;
  XADIsEncrypted?: number;
  XADIsCorrupted?: number;
}

export function damaged(format: Format): string {
  return format === 'disk'
    ? 'it is a damaged or copy-protected disk, or not one of DOS; make its image again, or copy its files'
    : 'it is damaged; copy it again';
}

export async function listEntries(container: ContainerFile): Promise<ContainerListing> {
  const chunks: Buffer[] = [];
  let length = 0;
  const end = await runReader('list', container, (chunk) => {
    if ((length += chunk.length) > MAX_LISTING_BYTES) throw new Error(TOO_MANY_ENTRIES);
    chunks.push(chunk);
  });
  const stdout = Buffer.concat(chunks);
  return container.format === 'rar' ? parseLsar(stdout, end) : parseSevenZip(stdout, end, container.format);
}

/**
 * Streams the content of every entry, in the listing's order. The program writes only to standard output, so a
 * malicious file name in the container cannot make it create a file.
 */
export async function printEntries(container: ContainerFile, write: (chunk: Buffer) => void): Promise<void> {
  const { format } = container;
  const { ok, output } = await runReader('print', container, write);
  const [, cause, name] = /^ERROR: (.+?) : (.+)/m.exec(output) ?? [];
  if (cause === 'Unsupported Method') {
    // Lhasa knows nearly all of LZH's rare methods.
    const programs = `${format === 'lzh' ? '"lhasa x" or ' : ''}the program that made it`;
    throw new Error(
      `${JSON.stringify(name)} in it is packed by a method that is not supported; unpack it with ${programs}, and import the folder`,
    );
  }
  if (name) throw new Error(`${JSON.stringify(name)} in it is damaged; copy it again`);
  // The exit code is ignored for a disk, since a floppy's image often omits the free space at its end.
  if (!ok && format !== 'disk') throw new Error(damaged(format));
}

/** Stops the program if `onData` throws. */
function runReader(
  task: 'list' | 'print',
  { file, format, signal }: ContainerFile,
  onData: (chunk: Buffer) => void,
): Promise<ChildEnd> {
  const reader = format === 'rar' ? 'unar' : '7zip';
  const [name, ...command] = READERS[reader][task];
  const program = findProgram(name) ?? (reader === '7zip' && findProgram('7z'));
  if (!program) throw new Error(`that needs the program ${name}; as root, run: apt-get install ${reader}`);
  // Without a type, 7-Zip opens a disk's partitions as well. `-p-` keeps it from asking for a password.
  const type = format === 'disk' ? [] : [`-t${format}`];
  const switches = reader === 'unar' ? ['-nr', '-e', 'ibm437'] : [...type, '-p-', '-spd', '--'];
  return runChild(program, [...command, ...switches, file], { signal, minutes: 10, onData });
}

function parseSevenZip(stdout: Buffer, { ok, output }: ChildEnd, format: Format): ContainerListing {
  const [head = '', ...body] = stdout.toString('latin1').split('\n----------\n');
  const own = fieldsOf(head.split('\n--\n').at(-1) ?? '');
  const blocks = body
    .join('\n\n')
    .split('\n\n')
    .map(fieldsOf)
    .filter((fields) => 'Size' in fields);

  const encrypted = blocks.find((fields) => fields.Encrypted === '+');
  if (encrypted) throw new Error(`${JSON.stringify(encrypted.Path)} ${ENCRYPTED}`);
  if (/Wrong password/.test(output)) throw new Error(`it ${ENCRYPTED}`);
  const volume = /(?:Missing volume ?|Can't open volume): (.+)/.exec(head)?.[1];
  if (volume) throw new Error(`it is one part of a set, and ${JSON.stringify(volume)} is missing`);
  const isSplit = blocks.some((fields) => fields['Split Before'] === '+' || fields['Split After'] === '+');
  if (format === 'arj' && isSplit) {
    throw new Error('it is one part of a set, which 7-Zip cannot join; unpack the set with "arj x -v"');
  }
  // LHark uses the name of LHA's method for one of its own, and signs its headers with a space.
  if (blocks.some((fields) => fields.Method === '-lh7-' && fields['Host OS'] === '32')) {
    throw new Error(
      'it was packed by LHark, whose -lh7- method is not supported; unpack it with LHark or Lhasa 0.4, and import the folder',
    );
  }
  const isDisk = format === 'disk';
  if (!isDisk && /Unexpected end/.test(head + output)) throw new Error('it is truncated; copy it again');
  if (!ok && !(isDisk && blocks.length > 0)) throw new Error(damaged(format));
  return { entries: blocks.map((fields) => sevenZipEntry(fields, own)), label: own.Label };
}

/** 7-Zip passes on the bytes of a name that is not UTF-8. */
function fieldsOf(block: string): ListingFields {
  const lines = [...block.matchAll(/^([A-Z][\w ]*) = ([^\n]*)/gm)];
  return Object.fromEntries(lines.map(([, key, value]) => [key, decodeName(Buffer.from(value!, 'latin1'))]));
}

function sevenZipEntry(fields: ListingFields, own: ListingFields): ListedEntry {
  const { Path: name, Modified: modified, Folder, Attributes = '', Mode = '' } = fields;
  const isFolder = Folder === undefined ? /^[A-Z]*D/.test(Attributes) : Folder === '+';
  if (isFolder) return { name, modified, kind: 'folder', size: 0 };
  const isLink =
    fields['Symbolic Link'] || fields['Hard Link'] || /\bl[r-][w-][x-]/.test(`${Attributes} ${Mode}`);
  const isGap = own.Type === 'MBR' && !fields['File System']?.startsWith('FAT');
  return { name, modified, kind: isLink ? 'link' : isGap ? 'gap' : 'file', size: Number(fields.Size) };
}

function parseLsar(stdout: Buffer, { ok, output }: ChildEnd): ContainerListing {
  if (/requires a password/.test(output)) throw new Error(`it ${ENCRYPTED}`);
  const listing = ok && (JSON.parse(stdout.toString()) as { lsarError?: number; lsarContents: LsarEntry[] });
  if (!listing || listing.lsarError) throw new Error(damaged('rar'));
  return { entries: listing.lsarContents.map(lsarEntry) };
}

function lsarEntry(entry: LsarEntry): ListedEntry {
  const { XADFileName: name, XADFileSize: size = 0, XADLastModificationDate: modified } = entry;
  const shown = JSON.stringify(name);
  if (entry.XADIsEncrypted) throw new Error(`${shown} ${ENCRYPTED}`);
  if (entry.XADIsCorrupted) {
    throw new Error(`it is one part of a set, and the part with the rest of ${shown} is missing`);
  }
  if (entry.XADIsDirectory) return { name, modified, kind: 'folder', size: 0 };
  return entry.XADIsLink ? { name, modified, kind: 'link', size: 0 } : { name, modified, kind: 'file', size };
}
