import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import type { AddOnModule, PackageDefinition } from '../../plugins/units/package.js';
import { editText } from '../../steps/stage/edit.js';
import { editsOf, LINES_FOLDER } from '../../steps/stage/unpack.js';
import { filesOf, type Member, memberFrom } from '../../system/containers/members.js';
import { withZip } from '../../system/containers/zip.js';
import { windowsLines } from '../../windows/ini.js';
import { layOut } from '../../windows/layout.js';

/** Files that import generates get a fixed date, so that the same input always gives the same zip. */
const GENERATED_DATE = new Date(Date.UTC(1993, 0, 1));

/** The files of a payload, by their paths on drive C:. */
export class Payload {
  constructor(
    readonly files = new Map<string, Buffer>(),
    private readonly times = new Map<string, Date>(),
  ) {}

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

  /** A new payload with the files of both. Where both have a file, this one's wins. */
  over({ files, times }: Payload): Payload {
    return new Payload(new Map([...files, ...this.files]), new Map([...times, ...this.times]));
  }

  copy(): Payload {
    return this.over(new Payload());
  }

  /** Updates an engine's list of modules to match these files, and returns the paths that it wrote. */
  register({ register }: PackageDefinition, addOn?: AddOnModule): string[] {
    const lists = register?.(this.files, addOn) ?? {};
    for (const [path, list] of Object.entries(lists)) {
      const old = this.files.get(path) ?? Buffer.of();
      this.files.set(path, Buffer.isBuffer(list) ? list : editText(old, [list]));
    }
    return Object.keys(lists);
  }

  members(): Member[] {
    return [...this.files].map(([path, bytes]) =>
      memberFrom(path, bytes, this.times.get(path) ?? GENERATED_DATE),
    );
  }

  zip(): Promise<Buffer> {
    return pack(this.members());
  }
}

/** A zip whose bytes depend on its members alone, so that importing the same thing twice changes nothing. */
export async function pack(members: Member[]): Promise<Buffer> {
  const zip = new ZipFile();
  const byPath = new Map(members.map((member) => [member.path, member]));
  for (const [path, { isFolder, time, read }] of [...byPath].sort(([a], [b]) => (a < b ? -1 : 1))) {
    // Staging dates folders itself.
    const options = { mtime: asLocal(isFolder ? new Date(0) : time), forceDosTimestamp: true };
    if (isFolder) zip.addEmptyDirectory(path, options);
    else zip.addBuffer(await read(), path, options);
  }
  zip.end();
  return buffer(zip.outputStream);
}

/** yazl writes the host's local time, and staging reads a zip's times as UTC. */
function asLocal(time: Date): Date {
  return new Date(time.toISOString().slice(0, -1));
}
