import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Failure } from '../../system/errors.js';
import { listZip } from '../../windows/layout.js';
import { Payload } from './payload.js';

/** An import's temporary zips, and a cache of every zip that it has read. No zip changes while an import runs. */
export class ZipStore {
  private readonly payloads = new Map<string, Payload | undefined>();
  private readonly listings = new Map<string, string[]>();
  private count = 0;

  constructor(private readonly dir: string) {}

  /** Writes a temporary zip, and returns its path. */
  save(content: Buffer): string {
    const path = join(this.dir, `${this.count++}.zip`);
    writeFileSync(path, content);
    return path;
  }

  async read(path: string): Promise<Payload | undefined> {
    if (!this.payloads.has(path)) this.payloads.set(path, await readIfValid(path));
    return this.payloads.get(path)?.copy();
  }

  async list(path: string): Promise<string[]> {
    if (!this.listings.has(path)) this.listings.set(path, await listZip(path).catch(() => []));
    return this.listings.get(path)!;
  }
}

/** The image and the payloads, by their zips' names. A set is immutable, so a change can be tried and then dropped. */
export class PayloadSet {
  constructor(
    /** The path at which each zip can be read, by its name in lower case. */
    readonly zips: ReadonlyMap<string, string>,
    private readonly store: ZipStore,
  ) {}

  /** A new set in which one zip has this content. */
  with(zip: string, content: Buffer): PayloadSet {
    return new PayloadSet(new Map(this.zips).set(zip.toLowerCase(), this.store.save(content)), this.store);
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
    return path === undefined ? undefined : this.store.read(path);
  }

  /** The paths of these payloads' files. A zip that is missing or cannot be read has none. */
  async list(...zips: string[]): Promise<string[]> {
    const paths = zips.flatMap((zip) => this.fileOf(zip) ?? []);
    return (await Promise.all(paths.map((path) => this.store.list(path)))).flat();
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
