import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Paths } from '../../config/config.js';
import { codeFiles } from '../../plugins/user-code.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { zipsIn } from '../../windows/image.js';
import { listZip } from '../../windows/layout.js';
import { backupPath, type Output } from './commit.js';
import { Payload } from './payload.js';

/** The payloads and units as the import will leave them. Trials run on these; the owner's folders are not yet touched. */
export class Draft {
  /** What is to be written, by path. */
  outputs = new Map<string, Output>();
  /** Where each payload can be read now, by its name in lower case. */
  zips: Map<string, string>;
  /** Holds the unit files that are new or replaced. */
  readonly unitsFolder: string;
  /** The paths of the payloads that were there before. */
  private readonly stored: Map<string, string>;
  private readonly payloads = new Map<string, Payload | undefined>();
  private readonly listings = new Map<string, string[]>();
  private count = 0;

  constructor(
    private readonly dir: string,
    private readonly paths: Pick<Paths, 'payloads' | 'units'>,
  ) {
    this.stored = zipsIn(paths.payloads, false);
    this.zips = new Map(this.stored);
    this.unitsFolder = join(dir, 'units');
    mkdirSync(this.unitsFolder);
  }

  /** Where a payload goes: onto the zip of that name, in whatever letter case, if there is one. */
  pathOf(zip: string): string {
    const path = join(this.paths.payloads, zip);
    const planned = [...this.outputs.keys()].find((each) => sameName(each, path));
    return this.stored.get(zip.toLowerCase()) ?? planned ?? path;
  }

  /** Whether this import has brought a payload, new or not. */
  touches(zip: string): boolean {
    return this.outputs.has(this.pathOf(zip));
  }

  fileOf(zip: string): string | undefined {
    return this.zips.get(zip.toLowerCase());
  }

  content(zip: string): Buffer | undefined {
    const path = this.fileOf(zip);
    return path === undefined ? undefined : readFileSync(path);
  }

  /** A copy of a payload's files. A zip that cannot be read counts as missing. */
  async read(zip: string): Promise<Payload | undefined> {
    const path = this.fileOf(zip);
    if (path === undefined) return undefined;
    if (!this.payloads.has(path)) this.payloads.set(path, await readIfValid(path));
    return this.payloads.get(path)?.copy();
  }

  /** The paths of these payloads' files. One that is missing or cannot be read has none. */
  async list(...zips: string[]): Promise<string[]> {
    const paths = zips.flatMap((zip) => this.fileOf(zip) ?? []);
    for (const path of paths)
      if (!this.listings.has(path)) this.listings.set(path, await listZip(path).catch(() => []));
    return paths.flatMap((path) => this.listings.get(path)!);
  }

  write(output: Output): void {
    if (output.ifPresent !== 'keep' || !this.outputs.has(output.path)) this.outputs.set(output.path, output);
  }

  put(zip: string, content: Buffer, ifPresent: Output['ifPresent']): void {
    const path = this.pathOf(zip);
    const wasReplaced = ifPresent === 'update' && this.outputs.get(path)?.ifPresent === 'replace';
    this.write({ path, content, ifPresent: wasReplaced ? 'replace' : ifPresent });
    if (ifPresent !== 'keep') this.zips.set(zip.toLowerCase(), this.temporaryFile(content));
  }

  /** Stores another version of a payload beside it, under the name that a backup of it would have. */
  putVersion(zip: string, content: Buffer): string {
    const path = backupPath(this.pathOf(zip), content);
    this.write({ path, content, ifPresent: 'keep' });
    return path;
  }

  /** The files that hold a payload's other versions: its backups, and what it was before this import. */
  versions(zip: string): string[] {
    const { payloads } = this.paths;
    const isVersion = (path: string): boolean =>
      path.startsWith(`${this.pathOf(zip)}.`) && path.endsWith('.old');
    const planned = [...this.outputs.values()].filter(({ path }) => isVersion(path));
    const names = existsSync(payloads) ? readdirSync(payloads).sort() : [];
    const backups = names.map((name) => join(payloads, name)).filter(isVersion);
    const old = this.stored.get(zip.toLowerCase());
    return [...planned.map(({ content }) => this.temporaryFile(content)), ...backups, ...(old ? [old] : [])];
  }

  /** The owner's file for a unit of that name, whatever its ending, so that there are never two. */
  unitPath(name: string): string {
    const { units } = this.paths;
    const existing = codeFiles(units).find((file) => sameName(basename(file, extname(file)), name));
    return existing ?? join(units, `${name}.js`);
  }

  hasUnitFile(name: string): boolean {
    return existsSync(this.unitPath(name));
  }

  hasNewUnit(name: string): boolean {
    return existsSync(join(this.unitsFolder, basename(this.unitPath(name))));
  }

  putUnit(name: string, code: string, ifPresent: Output['ifPresent']): void {
    const path = this.unitPath(name);
    this.write({ path, content: Buffer.from(code), ifPresent });
    if (ifPresent !== 'keep' || !existsSync(path))
      writeFileSync(join(this.unitsFolder, basename(path)), code);
  }

  /** Returns a function that undoes all later changes to the payloads. */
  checkpoint(): () => void {
    const [outputs, zips] = [new Map(this.outputs), new Map(this.zips)];
    return () => Object.assign(this, { outputs: new Map(outputs), zips: new Map(zips) });
  }

  temporaryFile(content: Buffer): string {
    const path = join(this.dir, `${this.count++}.zip`);
    writeFileSync(path, content);
    return path;
  }
}

export async function readIfValid(zip: string): Promise<Payload | undefined> {
  try {
    return await Payload.read(zip);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
