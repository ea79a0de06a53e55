import { readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Context } from '../../system/context.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';
import { type Manifest, type OwnFile, saveManifest } from './manifest.js';
import { paced } from './pace.js';
import { proofAt, proofOf, type SiteFile, writeSiteFile } from './site-file.js';

export interface Changes {
  written: number;
  removed: number;
}

/** Saved before a file is written, so that the file is known as ours however the build ends. */
const CLAIMED: OwnFile = ['', 'claimed'];
/** What a power cut can leave of a page. */
const EMPTY = '0';

/** Makes the folder hold `files`, and no other file of ours. Anyone else's file is left as it is. */
export async function publish(
  files: SiteFile[],
  out: string,
  manifest: Manifest,
  context: Context,
): Promise<Changes> {
  try {
    const exists = lookUpIn(out);
    const due = files.filter(({ path, stamp }) => manifest.files.get(path)?.[0] !== stamp || !exists(path));
    await paced(due, context.signal, (file) => {
      if (exists(file.path)) checkReplaceable(file, out, manifest);
    });
    const wanted = new Set(files.map(({ path }) => path));
    const stale = [...manifest.files.keys()].filter((path) => !wanted.has(path));
    // First, since that frees the space of pruned clips on a full disk.
    const removed = await remove(stale.filter(exists), out, manifest, context);
    for (const path of stale) manifest.files.delete(path);
    if (due.length + stale.length > 0) await write(due, out, manifest, context);
    return { written: due.length, removed };
  } catch (error) {
    if (!/^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error;
    throw new Failure(
      `Cannot write the gallery in ${out}: ${messageOf(error)}. Check its free space and permissions, or choose another --out.`,
    );
  }
}

/** A file that holds just what we would write is as good as ours. */
function checkReplaceable(file: SiteFile, out: string, manifest: Manifest): void {
  const path = join(out, file.path);
  if (isOurs(file.path, out, manifest) || proofAt(path) === proofOf(file.content())) return;
  const whose = manifest.files.has(file.path)
    ? 'was changed after dotscr wrote it'
    : 'was not written by dotscr';
  throw new UsageError(
    `${path} ${whose}, so the gallery was left as it is. Move that file away, or choose another --out.`,
  );
}

function isOurs(path: string, out: string, manifest: Manifest): boolean {
  const proof = manifest.files.get(path)?.[1];
  const found = proof && proofAt(join(out, path));
  return found !== undefined && (found === proof || found === EMPTY || proof === CLAIMED[1]);
}

async function remove(paths: string[], out: string, manifest: Manifest, context: Context): Promise<number> {
  let removed = 0;
  await paced(paths, context.signal, (path) => {
    if (!isOurs(path, out, manifest)) {
      return context.log.warn(
        `${join(out, path)} is no longer in the gallery, but stays since it was changed.`,
      );
    }
    rmSync(join(out, path));
    removed++;
  });
  for (const folder of new Set(paths.map(dirname))) {
    try {
      for (let empty = folder; empty !== '.'; empty = dirname(empty)) rmdirSync(join(out, empty));
    } catch {
      // It still holds something.
    }
  }
  return removed;
}

async function write(files: SiteFile[], out: string, manifest: Manifest, context: Context): Promise<void> {
  const claims = files.map(({ path }): [string, OwnFile] => [path, CLAIMED]);
  await saveManifest(out, { ...manifest, files: new Map([...manifest.files, ...claims]) });
  const progress = context.progress('Writing', files.length);
  try {
    await paced(files, context.signal, (file, index) => {
      const content = file.content();
      writeSiteFile(join(out, file.path), content);
      manifest.files.set(file.path, [file.stamp, proofOf(content)]);
      progress.update(index + 1);
    });
  } finally {
    progress.stop();
    await saveManifest(out, manifest);
  }
}

/** Tells whether a path exists, at the cost of one listing for each folder. */
function lookUpIn(out: string): (path: string) => boolean {
  const listings = new Map<string, Set<string>>();
  return (path) => {
    const cut = path.lastIndexOf('/') + 1;
    const folder = path.slice(0, cut);
    const names = listings.get(folder) ?? new Set(namesIn(join(out, folder)));
    listings.set(folder, names);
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
