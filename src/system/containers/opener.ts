import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { basename, join, win32 } from 'node:path';
import { setImmediate as pause } from 'node:timers/promises';
import { codeOf, diskFull, Failure, messageOf } from '../errors.js';
import { unpackArchive } from './archive.js';
import type { Container } from './formats.js';
import { Budget, OverLimit } from './limits.js';
import { bytesOf, type Contents, type Stored } from './members.js';
import { spool } from './spool.js';
import { openZip } from './zip.js';

const [RAW_SECTOR, SECTOR] = [2352, 2048];
const COPY_BYTES = 1000 * RAW_SECTOR;

/** Opens containers under one budget. Their members can be read until `close`, and while `dir` stays. */
export class Opener {
  readonly budget = new Budget();
  private readonly zips: { release(): void }[] = [];
  private count = 0;

  constructor(
    private readonly dir: string,
    readonly signal: AbortSignal,
  ) {}

  /** A new folder. The volumes of a set find each other if they are placed in one. */
  folder(): string {
    const folder = this.newPath();
    mkdirSync(folder);
    return folder;
  }

  /** Returns the path of a file that holds just this container, copying it into `folder` if need be. */
  async place(member: Stored, container: Container, folder: string): Promise<string> {
    const { format, rawSectors, bootSector } = container;
    // A zip counts its offsets from the start of the program that extracts it.
    const start = format === 'zip' ? 0 : container.offset;
    const own = member.place?.whole && start === 0 && !bootSector && member.place.file;
    if (own && format !== 'disk' && typeof own === 'string') return own;
    // 7-Zip opens a disk's partitions only if the file's name ends in .img.
    const file = format === 'disk' ? `${this.newPath()}.img` : join(folder, win32.basename(member.spelling));
    if (existsSync(file)) return this.place(member, container, this.folder());
    if (own) symlinkSync(own, file);
    else {
      await spool(file, (write) => {
        if (bootSector) write(bootSector);
        return this.copy(member, bootSector?.length ?? start, rawSectors, write);
      });
    }
    return file;
  }

  /** Links `volumes` into a new folder, under the very names that 7-Zip will ask for. Returns the link to `file`. */
  linkVolumes(file: string, volumes: Map<string, string>): string {
    const folder = this.folder();
    for (const [name, target] of new Map([...volumes, [basename(file), file]])) {
      symlinkSync(target, join(folder, name));
    }
    return join(folder, basename(file));
  }

  async open(file: string, { format }: Container, shownAs: string): Promise<Contents> {
    const unpack = (): Promise<Contents> =>
      unpackArchive({ file, format, signal: this.signal }, shownAs, this.newPath(), this.budget).catch(
        (error: unknown) => this.refuse(shownAs, error),
      );
    if (format === 'flux') {
      const advice = 'convert it to a plain .img, for example with HxC Floppy Emulator';
      this.refuse(shownAs, `it is an image of a floppy's tracks, as made of copy-protected disks; ${advice}`);
    }
    if (format !== 'zip') return unpack();
    try {
      const zip = await openZip(file, shownAs, this.signal);
      this.zips.push(zip);
      for (const { size } of zip.members) this.budget.addFile(shownAs, size);
      return zip;
    } catch (error) {
      if (error instanceof OverLimit) throw error;
      // 7-Zip streams a large disk image, knows more methods, and finds a zip that was appended to a program.
      return unpack().catch((other: unknown) => Promise.reject(other instanceof OverLimit ? other : error));
    }
  }

  close(): void {
    for (const zip of this.zips.splice(0)) zip.release();
  }

  private async copy(
    member: Stored,
    start: number,
    rawSectors: boolean | undefined,
    write: (chunk: Buffer) => void,
  ): Promise<void> {
    const step = member.place ? COPY_BYTES : member.size;
    for (let at = start; at < member.size; at += step) {
      const chunk = await bytesOf(member, at, step);
      if (!rawSectors) write(chunk);
      else for (let i = 0; i < chunk.length; i += RAW_SECTOR) write(chunk.subarray(i, i + SECTOR));
      await pause();
      this.signal.throwIfAborted();
    }
  }

  private refuse(shownAs: string, error: unknown): never {
    this.signal.throwIfAborted();
    if (codeOf(error) === 'ENOSPC')
      throw diskFull(this.dir, 'Free some space, or point TMPDIR at another disk');
    throw error instanceof Failure ? error : new Failure(`Cannot unpack ${shownAs}: ${messageOf(error)}.`);
  }

  private newPath(): string {
    return join(this.dir, String(this.count++));
  }
}
