import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { constants, crc32, createInflateRaw, inflateRawSync } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { codeOf, Failure, messageOf } from '../errors.js';
import { checkTotals, MAX_FILE_BYTES, tooLarge, UnpackFailure } from './limits.js';
import type { Contents } from './members.js';
import { decodeName, isClutter, memberPath } from './paths.js';

const DOS_FOLDER = 0x10;
const END_SIGNATURE = Buffer.from('PK\x05\x06', 'latin1');
const END_BYTES = 22;
const MAX_TAIL_BYTES = END_BYTES + 0xffff;
/** The compression methods that zlib lacks and Info-ZIP's unzip has. */
const BY_UNZIP: Record<number, string> = { 1: 'shrink', 6: 'implode', 9: 'deflate64', 12: 'bzip2' };
/** A smaller entry is unpacked whole even for its first bytes, which also checks its CRC. */
const LARGE_ENTRY_BYTES = 16 << 20;
const ENCRYPTED = 'is encrypted; zip the files again without a password';

/** The members can be read until `use` ends. */
export async function withZip<T>(
  file: string,
  use: (contents: Contents) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const { release, ...contents } = await openZip(file, file, signal);
  try {
    return await use(contents);
  } finally {
    release();
  }
}

/** The members can be read until `release` is called. Messages call the zip `shownAs`. */
export async function openZip(
  file: string,
  shownAs: string,
  signal?: AbortSignal,
): Promise<Contents & { release(): void }> {
  let disk: ZipOnDisk | undefined;
  const release = (): void => disk?.release();
  try {
    return { ...(await readContents(shownAs, (disk = new ZipOnDisk(file)), signal)), release };
  } catch (error) {
    release();
    return refuseZip(shownAs, error);
  }
}

async function readContents(file: string, disk: ZipOnDisk, signal?: AbortSignal): Promise<Contents> {
  const zip = await disk.directory();
  checkTotals(zip.entryCount);
  const contents: Contents = { members: [], clutter: [], links: [] };
  const entries: Entry[] = [];
  let unzipped: Promise<Map<Entry, Buffer>> | undefined;
  const read = async (entry: Entry, name: string): Promise<Buffer> => {
    const content = entry.canDecodeFileData()
      ? await inflate(entry, zip, disk)
      : (await (unzipped ??= unzipAll(disk.descriptor, entries, signal))).get(entry);
    if (content?.length === entry.uncompressedSize && crc32(content) === entry.crc32) return content;
    throw new Error(`${JSON.stringify(name)} is damaged; copy the zip again`);
  };

  let total = 0;
  for await (const entry of zip.eachEntry()) {
    entries.push(entry);
    const name = decodeName(entry.fileNameRaw, entry.extraFields);
    const path = memberPath(name);
    total += entry.uncompressedSize;
    checkTotals(entries.length, total);
    if (entry.uncompressedSize > MAX_FILE_BYTES && !isClutter(path)) throw new Error(tooLarge(name));
    checkEntry(entry, name);
    if (isClutter(path)) contents.clutter.push(path);
    if (isClutter(path) || path === '') continue;
    contents.members.push({
      path,
      spelling: name,
      size: entry.uncompressedSize,
      isFolder:
        name.endsWith('/') ||
        (entry.uncompressedSize === 0 && (entry.externalFileAttributes & DOS_FOLDER) !== 0),
      time: entry.getLastModDate({ timezone: 'UTC', forceDosFormat: true }),
      read: () => read(entry, name).catch((error) => refuseZip(file, error)),
      ...(entry.uncompressedSize > LARGE_ENTRY_BYTES &&
        entry.canDecodeFileData() && {
          readStart: (length) =>
            inflateStart(entry, length, zip, disk).catch((error) => refuseZip(file, error)),
        }),
    });
  }
  return contents;
}

function checkEntry(entry: Entry, name: string): void {
  const shown = JSON.stringify(name);
  if (entry.isEncrypted()) throw new Error(`${shown} ${ENCRYPTED}`);
  if (((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000) {
    throw new Error(`${shown} is a link; zip the file that it points to instead`);
  }
  const method = entry.compressionMethod;
  if (method === 0 || method === 8 || method in BY_UNZIP) return;
  const advice =
    method <= 5
      ? 'the "reduce" method of PKZIP 0.9; unpack it with PKUNZIP in DOSBox'
      : `method ${method}, which dotscr cannot read; unpack it with 7-Zip`;
  throw new Error(`${shown} is compressed by ${advice} and zip the files again`);
}

/** Undefined if the data is damaged, or longer than the directory says. */
async function inflate(entry: Entry, zip: ZipFile, disk: ZipOnDisk): Promise<Buffer | undefined> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const stored = disk.bytes(fileDataStart, entry.compressedSize);
  if (entry.compressionMethod === 0 || stored.length === 0) return stored;
  const room = Math.max(entry.uncompressedSize + 1, 64);
  try {
    return inflateRawSync(stored, { chunkSize: room, maxOutputLength: room });
  } catch {
    return undefined;
  }
}

/** Unpacks at most the first `length` stored bytes, and stops after `length` bytes of output. */
async function inflateStart(entry: Entry, length: number, zip: ZipFile, disk: ZipOnDisk): Promise<Buffer> {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const stored = disk.bytes(fileDataStart, Math.min(length, entry.compressedSize));
  if (entry.compressionMethod === 0) return stored;
  const inflater = createInflateRaw({ chunkSize: length, finishFlush: constants.Z_SYNC_FLUSH });
  for await (const chunk of inflater.end(stored)) return chunk as Buffer;
  return Buffer.of();
}

/**
 * The content of every entry, in the zip's order. unzip writes only to standard output, so a malicious file name
 * cannot make it create a file. It reads the zip from standard input, because it treats `[` in a path as a wildcard.
 */
async function unzipAll(
  descriptor: number,
  entries: Entry[],
  signal: AbortSignal = new AbortController().signal,
): Promise<Map<Entry, Buffer>> {
  // Few zips need this, and loading it would slow every command that reads one.
  const { findProgram, runChild } = await import('../child.js');
  if (!findProgram('unzip')) {
    const method = entries.map(({ compressionMethod }) => BY_UNZIP[compressionMethod]).find(Boolean);
    throw new Error(
      `its "${method}" compression needs the program unzip; as root, run: apt-get install unzip`,
    );
  }
  const chunks: Buffer[] = [];
  let left = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
  const onData = (chunk: Buffer): void => {
    if ((left -= chunk.length) < 0) throw new Error('it holds more data than it lists; copy it again');
    chunks.push(chunk);
  };
  // Its exit code also reports harmless things, such as backslashes. The caller checks each entry's CRC.
  await runChild('unzip', ['-p', '/dev/stdin'], { input: descriptor, signal, minutes: 2, onData });
  const output = Buffer.concat(chunks);
  let at = 0;
  return new Map(entries.map((entry) => [entry, output.subarray(at, (at += entry.uncompressedSize))]));
}

export function refuseZip(file: string, error: unknown): never {
  throw error instanceof Failure ? error : new UnpackFailure(file, explain(error), { cause: error });
}

function explain(error: unknown): string {
  const message = messageOf(error);
  const { syscall, path } = error as NodeJS.ErrnoException;
  if (codeOf(error) === 'ENOENT' && syscall === 'open') return 'there is no such file';
  if (codeOf(error) === 'EISDIR' && syscall === 'read') return 'it is a folder, not a zip';
  if (['EISDIR', 'EEXIST', 'ENOTDIR'].includes(codeOf(error) ?? '')) {
    return `a file and a folder have the same name, at ${path}; rename one`;
  }
  if (/^strong encryption/.test(message)) return `it ${ENCRYPTED}`;
  if (/^multi-disk/.test(message)) return 'it is one part of a split zip; join the parts with "zip -s 0"';
  if (/^(end of central|unexpected EOF|invalid comment length)/i.test(message)) {
    return 'it is truncated, or not a zip; copy it again';
  }
  const damaged = /^(invalid|file data overflows|compressed\/|extra field|zip64)/.test(message);
  return damaged ? `it is damaged (${message}); copy it again` : message;
}

/** A zip on disk. It gives yauzl synchronous reads, since a directory takes two small ones per entry. */
class ZipOnDisk extends yauzl.RandomAccessReader {
  readonly descriptor: number;

  constructor(path: string) {
    super();
    this.descriptor = openSync(path, 'r');
  }

  directory(): Promise<ZipFile> {
    return yauzl.fromRandomAccessReaderPromise(this, this.length(), {
      autoClose: false,
      decodeStrings: false,
    });
  }

  bytes(position: number, length: number): Buffer {
    const buffer = Buffer.allocUnsafe(length);
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, length, position));
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, bytesRead?: number) => void,
  ): void {
    try {
      process.nextTick(callback, null, readSync(this.descriptor, buffer, offset, length, position));
    } catch (error) {
      process.nextTick(callback, error);
    }
  }

  release(): void {
    closeSync(this.descriptor);
  }

  /** The zip's length without any padding that an XMODEM download appended, which yauzl would reject. */
  private length(): number {
    const { size } = fstatSync(this.descriptor);
    const start = Math.max(0, size - MAX_TAIL_BYTES);
    const tail = this.bytes(start, size - start);
    const end = tail.lastIndexOf(END_SIGNATURE);
    if (end < 0 || end + END_BYTES > tail.length) return size;
    return Math.min(size, start + end + END_BYTES + tail.readUInt16LE(end + 20));
  }
}
