import type { AddOnModule, PackageDefinition } from '../../plugins/units/package.js';
import { editsOf, LINES_FOLDER } from '../../steps/stage/unpack.js';
import { editText } from '../../steps/stage/edit.js';
import { filesOf, type Member } from '../../system/containers/members.js';
import { withZip } from '../../system/containers/zip.js';
import { windowsLines } from '../../windows/ini.js';
import { layOut } from '../../windows/layout.js';
import { pack } from './pack.js';

/** The date of a file that import writes itself, which must not depend on the day. */
const WRITTEN = new Date(Date.UTC(1993, 0, 1));

/** The files of a payload, by their paths on drive C:. */
export class Payload {
  readonly files = new Map<string, Buffer>();
  private readonly times = new Map<string, Date>();

  static read(zip: string): Promise<Payload> {
    return withZip(zip, async ({ members }) => {
      const payload = new Payload();
      for (const member of filesOf(layOut(members))) await payload.add(member.path, member);
      return payload;
    });
  }

  async add(path: string, { read, time }: Member): Promise<void> {
    this.files.set(path, await read());
    this.times.set(path, time);
  }

  /** Adds whole sections for staging to merge into one of the image's INI files. */
  addLines(ini: string, sections: Buffer): void {
    const old = this.files.get(LINES_FOLDER + ini);
    this.files.set(LINES_FOLDER + ini, old ? editText(old, editsOf(windowsLines(sections))) : sections);
  }

  /** These files, and those of `other` that it lacks. */
  over(other: Payload): Payload {
    const both = new Payload();
    for (const [path, bytes] of [...other.files, ...this.files]) both.files.set(path, bytes);
    for (const [path, time] of [...other.times, ...this.times]) both.times.set(path, time);
    return both;
  }

  /** Has an engine's list name the modules that are here, and returns the paths of what that wrote. */
  register({ register }: PackageDefinition, addOn?: AddOnModule): string[] {
    return Object.entries(register?.(this.files, addOn) ?? {}).map(([path, list]) => {
      this.files.set(
        path,
        Buffer.isBuffer(list) ? list : editText(this.files.get(path) ?? Buffer.of(), [list]),
      );
      return path;
    });
  }

  members(): Member[] {
    return [...this.files].map(([path, bytes]) => {
      const time = this.times.get(path) ?? WRITTEN;
      return { path, spelling: path, isFolder: false, time, read: async () => bytes };
    });
  }

  zip(): Promise<Buffer> {
    return pack(this.members());
  }
}
