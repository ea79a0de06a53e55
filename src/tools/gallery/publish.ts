import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Context } from '../../system/context.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';
import { interruptible, signatureAt, signatureOf, type SiteFile, writeSiteFile } from './files.js';
import { type Manifest, type FileRecord, saveManifest } from './manifest.js';

export interface SiteChanges {
  written: number;
  removed: number;
}

/** Saved before a file is written, so that the file counts as ours even if the build is killed. */
const CLAIMED: FileRecord = ['', 'claimed'];
/** The signature of an empty file, which a power cut can leave in place of a page. */
const EMPTY = '0';

/** Writes the `files` that changed, and removes our other ones. A file that is not ours is never touched. */
export async function publish(
  files: SiteFile[],
  out: string,
  manifest: Manifest,
  context: Context,
): Promise<SiteChanges> {
  try {
    const exists = cachedExists(out);
    const outdated = files.filter(
      ({ path, cacheKey }) => manifest.files.get(path)?.[0] !== cacheKey || !exists(path),
    );
    for await (const file of interruptible(outdated, context.signal))
      if (exists(file.path)) checkReplaceable(file, out, manifest);
    const wanted = new Set(files.map(({ path }) => path));
    const obsolete = [...manifest.files.keys()].filter((path) => !wanted.has(path));
    // Removing comes first, since it frees the space of pruned clips on a full disk.
    const removed = await remove(obsolete.filter(exists), out, manifest, context);
    for (const path of obsolete) manifest.files.delete(path);
    if (outdated.length + obsolete.length > 0) await write(outdated, out, manifest, context);
    return { written: outdated.length, removed };
  } catch (error) {
    if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
    throw new Failure(
      `Cannot write the gallery in ${out}: ${messageOf(error)}. Check its free space and permissions, or choose another --out.`,
    );
  }
}

/** Someone else's file may be replaced only by the same content. */
function checkReplaceable(file: SiteFile, out: string, manifest: Manifest): void {
  const path = join(out, file.path);
  if (isOurs(file.path, out, manifest) || signatureAt(path) === signatureOf(file.content())) return;
  const problem = manifest.files.has(file.path)
    ? 'was changed after dotscr wrote it'
    : 'was not written by dotscr';
  throw new UsageError(
    `${path} ${problem}, so the gallery was left as it is. Move that file away, or choose another --out.`,
  );
}

function isOurs(path: string, out: string, manifest: Manifest): boolean {
  const signature = manifest.files.get(path)?.[1];
  const found = signature && signatureAt(join(out, path));
  return found !== undefined && (found === signature || found === EMPTY || signature === CLAIMED[1]);
}

async function remove(paths: string[], out: string, manifest: Manifest, context: Context): Promise<number> {
  let removed = 0;
  for await (const path of interruptible(paths, context.signal)) {
    if (isOurs(path, out, manifest)) {
      rmSync(join(out, path));
      removed++;
    } else
      context.log.warn(`${join(out, path)} is no longer in the gallery, but stays since it was changed.`);
  }
  for (const folder of new Set(paths.map(dirname))) {
    try {
      for (let empty = folder; empty !== '.'; empty = dirname(empty)) rmdirSync(join(out, empty));
    } catch {
      // The folder is not empty.
    }
  }
  return removed;
}

async function write(files: SiteFile[], out: string, manifest: Manifest, context: Context): Promise<void> {
  const claims = files.map(({ path }): [string, FileRecord] => [path, CLAIMED]);
  await saveManifest(out, { ...manifest, files: new Map([...manifest.files, ...claims]) });
  const progress = context.progress('Writing', files.length);
  let written = 0;
  try {
    for await (const file of interruptible(files, context.signal)) {
      const content = file.content();
      writeSiteFile(join(out, file.path), content);
      manifest.files.set(file.path, [file.cacheKey, signatureOf(content)]);
      progress.update(++written);
    }
  } finally {
    progress.stop();
    await saveManifest(out, manifest);
  }
}

/** Returns a test for whether a path exists, which reads each folder only once. */
function cachedExists(out: string): (path: string) => boolean {
  const folders = new Map<string, Set<string>>();
  return (path) => {
    const cut = path.lastIndexOf('/') + 1;
    const folder = path.slice(0, cut);
    const names = folders.get(folder) ?? new Set(namesIn(join(out, folder)));
    folders.set(folder, names);
    return names.has(path.slice(cut));
  };
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}
