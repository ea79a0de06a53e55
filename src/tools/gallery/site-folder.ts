import { lstatSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import * as v from 'valibot';
import type { Context } from '../../system/context.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';
import { interruptible, signatureAt, signatureOf, type SiteFile, writeSiteFile } from './files.js';

/** The file that holds the state between updates. A web server may serve it, so it names only published files. */
const MANIFEST = '.dotscr-gallery.json';
/** The gallery deletes files that the manifest names, so no path in it may lead out of the site. */
const sitePath = v.pipe(v.string(), v.regex(/^([\w-]+\/)*[\w-]+\.\w+$/, 'Invalid path'));
const siteFlags = v.object({
  title: v.optional(v.string()),
  limit: v.optional(v.number()),
  postedOnly: v.optional(v.boolean()),
  upcoming: v.optional(v.boolean()),
});
const manifestFormat = v.object({
  version: v.picklist([1, 2]),
  flags: v.optional(siteFlags),
  /** Each file's path and signature. In version 1 the signature is the second item of a pair, after a cache key. */
  files: v.array(v.tuple([sitePath, v.union([v.string(), v.tuple([v.string(), v.string()])])])),
});

/** The flags of `dotscr gallery` that decide what a site shows. */
export type SiteFlags = v.InferOutput<typeof siteFlags>;

/** Saved as a file's signature before it is written, so that the file counts as ours even if the update is killed. */
const CLAIMED = 'claimed';
/** The signature of an empty file, which a power cut can leave in place of a page. */
const EMPTY = '0';

/** The folder that a site is written to. A file in it that is not ours is never touched. */
export class SiteFolder {
  /** The flags that the last update was given. */
  readonly lastFlags: SiteFlags;
  /** The signatures of the files that the gallery wrote, by their path within the site. */
  private readonly ownFiles: Map<string, string>;

  constructor(
    private readonly dir: string,
    private readonly context: Context,
  ) {
    try {
      const manifest = readVersioned(join(dir, MANIFEST), manifestFormat);
      this.lastFlags = manifest?.flags ?? {};
      this.ownFiles = new Map(
        manifest?.files.map(([path, entry]) => [path, Array.isArray(entry) ? entry[1] : entry]),
      );
    } catch (error) {
      throw new Failure(
        `${join(dir, MANIFEST)} is damaged or from a newer dotscr (${messageOf(error)}), so the gallery ` +
          'cannot tell which files are its own. Write it to an empty folder.',
      );
    }
  }

  get hasSite(): boolean {
    return this.ownFiles.size > 0;
  }

  get hasClips(): boolean {
    return [...this.ownFiles.keys()].some((path) => path.startsWith('runs/'));
  }

  /** Writes the `files` that differ from what was last written, and removes our other ones. */
  async publish(files: SiteFile[], flags: SiteFlags): Promise<{ written: number; removed: number }> {
    const { dir, ownFiles, context } = this;
    const exists = (path: string): boolean => Boolean(lstatSync(join(dir, path), { throwIfNoEntry: false }));
    try {
      const outdated: SiteFile[] = [];
      for await (const file of interruptible(files, context.signal)) {
        if (exists(file.path)) {
          const signature = signatureOf(file.content());
          if (signature === ownFiles.get(file.path)) continue;
          this.checkReplaceable(file.path, signature);
        }
        outdated.push(file);
      }
      const wanted = new Set(files.map(({ path }) => path));
      const obsolete = [...ownFiles.keys()].filter((path) => !wanted.has(path));
      // Removing comes first, since it frees the space of pruned clips on a full disk.
      const removed = await this.remove(obsolete.filter(exists));
      for (const path of obsolete) ownFiles.delete(path);
      const sameFlags = JSON.stringify(flags) === JSON.stringify(this.lastFlags);
      if (outdated.length + obsolete.length > 0 || !sameFlags) await this.write(outdated, flags);
      return { written: outdated.length, removed };
    } catch (error) {
      if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
      throw new Failure(
        `Cannot write the gallery in ${dir}: ${messageOf(error)}. Check its free space and permissions, or choose another --out.`,
      );
    }
  }

  /** Someone else's file may be replaced only by the same content. */
  private checkReplaceable(path: string, signature: string): void {
    const file = join(this.dir, path);
    if (this.isOurs(path) || signatureAt(file) === signature) return;
    const problem = this.ownFiles.has(path)
      ? 'was changed after dotscr wrote it'
      : 'was not written by dotscr';
    throw new UsageError(
      `${file} ${problem}, so the gallery was left as it is. Move that file away, or choose another --out.`,
    );
  }

  private isOurs(path: string): boolean {
    const signature = this.ownFiles.get(path);
    const found = signature && signatureAt(join(this.dir, path));
    return found !== undefined && (found === signature || found === EMPTY || signature === CLAIMED);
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

  private async write(files: SiteFile[], flags: SiteFlags): Promise<void> {
    const saveManifest = (signatures: Map<string, string>): Promise<void> =>
      writeVersioned(join(this.dir, MANIFEST), { version: 2, flags, files: [...signatures] });
    await saveManifest(new Map([...this.ownFiles, ...files.map(({ path }) => [path, CLAIMED] as const)]));
    const progress = this.context.progress('Writing', files.length);
    let written = 0;
    try {
      for await (const file of interruptible(files, this.context.signal)) {
        const content = file.content();
        writeSiteFile(join(this.dir, file.path), content);
        this.ownFiles.set(file.path, signatureOf(content));
        progress.update(++written);
      }
    } finally {
      progress.stop();
      await saveManifest(this.ownFiles);
    }
  }
}
