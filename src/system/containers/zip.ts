import { crc32, inflateRawSync } from 'node:zlib';
import type { Entry, ZipFile } from 'yauzl';
import { codeOf, Failure, messageOf } from '../errors.js';
import { checkCount, checkSize } from './limits.js';
import type { Contents } from './members.js';
import { checkMethod, unzipAll } from './old-methods.js';
import { decodeName, isClutter, memberPath } from './paths.js';
import { ZipOnDisk } from './zip-file.js';

const DOS_FOLDER = 0x10;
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
  checkCount(zip.entryCount);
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
    checkSize(name, isClutter(path) ? 0 : entry.uncompressedSize, total);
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
    });
  }
  return contents;
}

function checkEntry(entry: Entry, name: string): void {
  if (entry.isEncrypted()) throw new Error(`${JSON.stringify(name)} ${ENCRYPTED}`);
  if (((entry.externalFileAttributes >>> 16) & 0o170000) === 0o120000) {
    throw new Error(`${JSON.stringify(name)} is a link; zip the file that it points to instead`);
  }
  checkMethod(entry, name);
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

export function refuseZip(file: string, error: unknown): never {
  throw error instanceof Failure ? error : new Failure(`Cannot unpack ${file}: ${explain(error)}.`);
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
