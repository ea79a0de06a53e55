import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Paths } from '../../config/config.js';
import { codeFiles } from '../../plugins/user-code.js';
import { sameName } from '../../system/names.js';
import { zipsIn } from '../../windows/image.js';
import { backupPath, type Output } from './commit.js';
import { PayloadSet, ZipStore } from './payload-set.js';

/**
 * The payloads and units as the import will leave them. Trials run on these, and the owner's folders change only at
 * the end.
 */
export class Draft {
  /** What is to be written, by path. */
  readonly outputs = new Map<string, Output>();
  /** The owner's payloads, with this import's changes so far. */
  payloads: PayloadSet;
  readonly store: ZipStore;
  /** Holds the unit files that are new or replaced. */
  readonly unitsFolder: string;
  /** The paths of the payloads that the owner had before this import. */
  private readonly stored: Map<string, string>;

  constructor(
    dir: string,
    private readonly paths: Pick<Paths, 'payloads' | 'units'>,
  ) {
    this.stored = zipsIn(paths.payloads, false);
    this.store = new ZipStore(dir);
    this.payloads = new PayloadSet(this.stored, this.store);
    this.unitsFolder = join(dir, 'units');
    mkdirSync(this.unitsFolder);
  }

  /** The path that a payload will have. An existing zip of that name keeps its letter case. */
  pathOf(zip: string): string {
    const path = join(this.paths.payloads, zip);
    const planned = [...this.outputs.keys()].find((each) => sameName(each, path));
    return this.stored.get(zip.toLowerCase()) ?? planned ?? path;
  }

  /** Whether this import includes a payload, even one that the owner has already. */
  touches(zip: string): boolean {
    return this.outputs.has(this.pathOf(zip));
  }

  write(output: Output): void {
    if (output.ifPresent !== 'keep' || !this.outputs.has(output.path)) this.outputs.set(output.path, output);
  }

  put(zip: string, content: Buffer, ifPresent: Output['ifPresent']): void {
    const path = this.pathOf(zip);
    const wasReplaced = ifPresent === 'update' && this.outputs.get(path)?.ifPresent === 'replace';
    this.write({ path, content, ifPresent: wasReplaced ? 'replace' : ifPresent });
    if (ifPresent !== 'keep') this.payloads = this.payloads.with(zip, content);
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
    return [...planned.map(({ content }) => this.store.save(content)), ...backups, ...(old ? [old] : [])];
  }

  /** The path of a unit's file. An existing file is reused whatever its extension, so that a unit never has two. */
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
}
