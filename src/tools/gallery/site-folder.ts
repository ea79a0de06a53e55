import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import * as v from 'valibot';
import type { Context } from '../../system/context.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';
import { interruptible, signatureAt, signatureOf, type SiteFile, writeSiteFile } from './files.js';

export type CachedRun = [cacheKey: string, unit: string, posted: boolean];
type FileRecord = [cacheKey: string, signature: string];

/** The state that is kept between builds. It may be served with the site, so it lists only published runs. */
const MANIFEST = '.dotscr-gallery.json';
/** These files get deleted, so no path may lead out of the site. */
const sitePath = v.pipe(v.string(), v.regex(/^([\w-]+\/)*[\w-]+\.\w+$/, 'Invalid path'));
const manifestFormat = v.object({
  version: v.literal(1),
  runs: v.array(v.tuple([v.string(), v.tuple([v.string(), v.string(), v.boolean()])])),
  files: v.array(v.tuple([sitePath, v.tuple([v.string(), v.string()])])),
});

/** Saved before a file is written, so that the file counts as ours even if the build is killed. */
const CLAIMED: FileRecord = ['', 'claimed'];
/** The signature of an empty file, which a power cut can leave in place of a page. */
const EMPTY = '0';

/** The folder that a site is written to. A file in it that is not ours is never touched. */
export class SiteFolder {
  runs: Map<string, CachedRun>;
  /** The files that the gallery wrote, by their path within the site. */
  private readonly own: Map<string, FileRecord>;

  constructor(
    private readonly dir: string,
    private readonly context: Context,
  ) {
    try {
      const manifest = readVersioned(join(dir, MANIFEST), manifestFormat);
      this.runs = new Map(manifest?.runs);
      this.own = new Map(manifest?.files);
    } catch (error) {
      throw new Failure(
        `${join(dir, MANIFEST)} is damaged or from a newer dotscr (${messageOf(error)}), so the gallery ` +
          'cannot tell which files are its own. Write it to an empty folder.',
      );
    }
  }

  /** Writes the `files` that changed, and removes our other ones. */
  async publish(files: SiteFile[]): Promise<{ written: number; removed: number }> {
    const { dir, own, context } = this;
    try {
      const exists = cachedExists(dir);
      const outdated = files.filter(({ path, cacheKey }) => own.get(path)?.[0] !== cacheKey || !exists(path));
      for await (const file of interruptible(outdated, context.signal))
        if (exists(file.path)) this.checkReplaceable(file);
      const wanted = new Set(files.map(({ path }) => path));
      const obsolete = [...own.keys()].filter((path) => !wanted.has(path));
      // Removing comes first, since it frees the space of pruned clips on a full disk.
      const removed = await this.remove(obsolete.filter(exists));
      for (const path of obsolete) own.delete(path);
      if (outdated.length + obsolete.length > 0) await this.write(outdated);
      return { written: outdated.length, removed };
    } catch (error) {
      if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
      throw new Failure(
        `Cannot write the gallery in ${dir}: ${messageOf(error)}. Check its free space and permissions, or choose another --out.`,
      );
    }
  }

  /** Someone else's file may be replaced only by the same content. */
  private checkReplaceable(file: SiteFile): void {
    const path = join(this.dir, file.path);
    if (this.isOurs(file.path) || signatureAt(path) === signatureOf(file.content())) return;
    const problem = this.own.has(file.path)
      ? 'was changed after dotscr wrote it'
      : 'was not written by dotscr';
    throw new UsageError(
      `${path} ${problem}, so the gallery was left as it is. Move that file away, or choose another --out.`,
    );
  }

  private isOurs(path: string): boolean {
    const signature = this.own.get(path)?.[1];
    const found = signature && signatureAt(join(this.dir, path));
    return found !== undefined && (found === signature || found === EMPTY || signature === CLAIMED[1]);
  }

  private async remove(paths: string[]): Promise<number> {
    const { dir, context } = this;
    let removed = 0;
    for await (const path of interruptible(paths, context.signal)) {
      if (this.isOurs(path)) {
        rmSync(join(dir, path));
        removed++;
      } else
        context.log.warn(`${join(dir, path)} is no longer in the gallery, but stays since it was changed.`);
    }
    for (const folder of new Set(paths.map(dirname))) {
      try {
        for (let empty = folder; empty !== '.'; empty = dirname(empty)) rmdirSync(join(dir, empty));
      } catch {
        // The folder is not empty.
      }
    }
    return removed;
  }

  private async write(files: SiteFile[]): Promise<void> {
    const claims = files.map(({ path }): [string, FileRecord] => [path, CLAIMED]);
    await this.saveManifest(new Map([...this.own, ...claims]));
    const progress = this.context.progress('Writing', files.length);
    let written = 0;
    try {
      for await (const file of interruptible(files, this.context.signal)) {
        const content = file.content();
        writeSiteFile(join(this.dir, file.path), content);
        this.own.set(file.path, [file.cacheKey, signatureOf(content)]);
        progress.update(++written);
      }
    } finally {
      progress.stop();
      await this.saveManifest(this.own);
    }
  }

  private saveManifest(files: Map<string, FileRecord>): Promise<void> {
    return writeVersioned(join(this.dir, MANIFEST), { version: 1, runs: [...this.runs], files: [...files] });
  }
}

/** Returns a test for whether a path exists, which reads each folder only once. */
function cachedExists(dir: string): (path: string) => boolean {
  const names = new Map<string, Set<string>>();
  return (path) => {
    const folder = `${dir}/${dirname(path)}`;
    if (!names.has(folder)) names.set(folder, new Set(existsSync(folder) ? readdirSync(folder) : []));
    return names.get(folder)!.has(basename(path));
  };
}
