import { closeSync, existsSync, ftruncateSync, mkdirSync, openSync, symlinkSync, writeSync } from 'node:fs';
import { basename, join, win32 } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { Failure, HostFailure, messageOf } from '../errors.js';
import { explainFullDisk } from '../scratch.js';
import type { Container, Format } from './formats.js';
import { Budget, OverLimit, UnpackFailure } from './limits.js';
import { bytesOf, type Contents, type Stored } from './members.js';
import { fileNameOf, isClutter, memberPath } from './paths.js';
import { damaged, type ListedEntry, listEntries, printEntries } from './readers.js';
import { openZip } from './zip.js';

const [RAW_SECTOR, SECTOR] = [2352, 2048];
const COPY_BYTES = 1000 * RAW_SECTOR;
const BLOCK = 1 << 16;
const ZEROS = Buffer.alloc(BLOCK);
/** These formats hold one stream, and give its length at the end or not at all. */
const STREAMS = ['gzip', 'bzip2', 'xz'];
const UNDATED = new Date('1993-01-01T00:00:00Z');

/**
 * Opens containers against one shared `Budget`. Their members can be read until `close` is called or `dir` is
 * deleted.
 */
export class Opener {
  readonly budget = new Budget();
  private readonly zips: { release(): void }[] = [];
  private count = 0;

  constructor(
    private readonly dir: string,
    readonly signal: AbortSignal,
  ) {}

  /** Creates a folder. The volumes of a multi-part archive must be placed in the same one. */
  folder(): string {
    const folder = this.newPath();
    mkdirSync(folder);
    return folder;
  }

  /** Returns the path of a file that holds just this container, copying it into `folder` if need be. */
  async place(member: Stored, container: Container, folder: string): Promise<string> {
    const { format, bootSector } = container;
    // A zip counts its offsets from the start of the program that extracts it.
    const start = format === 'zip' ? 0 : container.offset;
    const own = member.place?.whole && start === 0 && !bootSector && member.place.file;
    if (own && format !== 'disk' && typeof own === 'string') return own;
    // 7-Zip opens a disk's partitions only if the file's name ends in .img.
    const file = format === 'disk' ? `${this.newPath()}.img` : join(folder, win32.basename(member.spelling));
    if (existsSync(file)) return this.place(member, container, this.folder());
    if (own) symlinkSync(own, file);
    else await this.copy(member, start, container, file);
    return file;
  }

  /** Links `volumes` into a new folder, under the exact names that 7-Zip will ask for. Returns the link to `file`. */
  linkVolumes(file: string, volumes: Map<string, string>): string {
    const folder = this.folder();
    for (const [name, target] of new Map([...volumes, [basename(file), file]])) {
      symlinkSync(target, join(folder, name));
    }
    return join(folder, basename(file));
  }

  async open(file: string, format: Format, shownAs: string): Promise<Contents> {
    if (format === 'flux') {
      const cause = "it is an image of a floppy's tracks, as made of copy-protected disks";
      const advice = 'convert it to a plain .img, for example with HxC Floppy Emulator';
      throw new UnpackFailure(shownAs, `${cause}; ${advice}`);
    }
    const unpack = (): Promise<Contents> =>
      this.unpack(file, format, shownAs).catch((error: unknown) => this.refuse(shownAs, error));
    if (format !== 'zip') return unpack();
    try {
      const zip = await openZip(file, shownAs, this.signal);
      this.zips.push(zip);
      for (const { size } of zip.members) this.budget.addFile(shownAs, size);
      return zip;
    } catch (error) {
      if (error instanceof OverLimit) throw error;
      // 7-Zip streams a large disk image, knows more methods, and finds a zip that was appended to a program.
      return unpack().catch((other: unknown) =>
        Promise.reject(other instanceof OverLimit || other instanceof HostFailure ? other : error),
      );
    }
  }

  close(): void {
    for (const zip of this.zips.splice(0)) zip.release();
  }

  /** Unpacks a container with 7-Zip or unar into one file, with its members one after another. */
  private async unpack(file: string, format: Format, shownAs: string): Promise<Contents> {
    const { budget, signal } = this;
    const { entries, label } = await listEntries({ file, format, signal });
    const isStream = STREAMS.includes(format);
    if (!isStream) for (const { size } of entries) budget.addFile(shownAs, size);
    const expected = isStream ? budget.maxNextFileBytes : entries.reduce((sum, { size }) => sum + size, 0);

    const into = this.newPath();
    let received = 0;
    await writeSparseFile(into, (write) =>
      printEntries({ file, format, signal }, (chunk) => {
        if ((received += chunk.length) <= expected) return write(chunk);
        if (isStream) budget.addFile(shownAs, received);
        throw new Error(damaged(format));
      }),
    );
    if (isStream) budget.addFile(shownAs, received);
    else if (received !== expected) throw new Error(damaged(format));
    const sized = isStream ? entries.map((entry) => ({ ...entry, size: received })) : entries;
    return { ...contentsOf(sized, into, shownAs), label };
  }

  private copy(member: Stored, start: number, container: Container, file: string): Promise<void> {
    const { rawSectors, bootSector } = container;
    const step = member.place ? COPY_BYTES : member.size;
    return writeSparseFile(file, async (write) => {
      if (bootSector) write(bootSector);
      for (let at = bootSector?.length ?? start; at < member.size; at += step) {
        const chunk = await bytesOf(member, at, step);
        if (!rawSectors) write(chunk);
        else for (let i = 0; i < chunk.length; i += RAW_SECTOR) write(chunk.subarray(i, i + SECTOR));
        await pause();
        this.signal.throwIfAborted();
      }
    });
  }

  private refuse(shownAs: string, error: unknown): never {
    this.signal.throwIfAborted();
    const explained = explainFullDisk(error, this.dir);
    throw explained instanceof Failure ? explained : new UnpackFailure(shownAs, messageOf(error));
  }

  private newPath(): string {
    return join(this.dir, String(this.count++));
  }
}

/** Builds the members for `entries`, whose contents are concatenated in `file` in the same order. */
function contentsOf(entries: ListedEntry[], file: string, shownAs: string): Contents {
  const contents: Contents = { members: [], clutter: [], links: [] };
  let offset = 0;
  for (const { name, kind, size, modified } of entries) {
    const spelling = name ?? fileNameOf(shownAs).replace(/(?<=.)\.\w*$/, '');
    const time = new Date(`${modified?.slice(0, 19).replace(' ', 'T')}Z`);
    const member: Stored = {
      path: memberPath(spelling),
      spelling,
      isFolder: kind === 'folder',
      time: Number.isNaN(time.getTime()) ? UNDATED : time,
      size,
      place: { file, offset },
      read: () => bytesOf(member, 0, size),
    };
    offset += size;
    if (isClutter(member.path)) contents.clutter.push(member.path);
    else if (kind === 'link') contents.links.push(spelling);
    else if (member.path !== '' && kind !== 'gap') contents.members.push(member);
  }
  return contents;
}

/**
 * Writes the chunks from `fill` to a new sparse file, so that a disk image's free space takes up none on the
 * host.
 */
async function writeSparseFile(
  file: string,
  fill: (write: (chunk: Buffer) => void) => Promise<void>,
): Promise<void> {
  const descriptor = openSync(file, 'wx');
  let length = 0;
  try {
    await fill((chunk) => {
      for (let at = 0; at < chunk.length; at += BLOCK) {
        const block = chunk.subarray(at, at + BLOCK);
        let done = block.equals(ZEROS.subarray(0, block.length)) ? block.length : 0;
        while (done < block.length) done += writeSync(descriptor, block, done, undefined, length + done);
        length += block.length;
      }
    });
    ftruncateSync(descriptor, length);
  } finally {
    closeSync(descriptor);
  }
}
