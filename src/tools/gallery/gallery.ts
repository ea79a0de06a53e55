import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Archive } from '../../steps/archive/archive.js';
import type { Context } from '../../system/context.js';
import { Failure, messageOf, UsageError } from '../../system/errors.js';
import { withLock } from '../../system/lock.js';
import { packagePath } from '../../system/package-root.js';
import { type ClipFilter, findClips, type LeftOut } from './clips.js';
import { ArchiveChanged, shortHash, type SiteFile } from './files.js';
import { clipFiles } from './pages/clip.js';
import { listFiles } from './pages/list.js';
import { SiteFolder } from './site-folder.js';
import { siteOf } from './site.js';

export interface GalleryOptions extends ClipFilter {
  /** An absolute path. */
  out: string;
  title: string;
}

export interface GalleryReport {
  clips: number;
  written: number;
  removed: number;
  leftOut: LeftOut;
}

/** The archive is read without its lock, so a run may prune a clip that is about to be published. */
const MAX_TRIES = 3;

/** Builds or updates the site in `options.out`, writing only what has changed. */
export async function buildGallery(
  options: GalleryOptions,
  paths: { archive: string; data: string },
  context: Context,
): Promise<GalleryReport> {
  const out = prepareFolder(options.out, paths.archive);
  const archive = new Archive(paths.archive, context);
  return withLock(join(paths.data, 'state', `gallery-${shortHash(out)}.lock`), async () => {
    for (let tries = 1; ; tries++) {
      try {
        return await update(options, archive, context);
      } catch (error) {
        if (!(error instanceof ArchiveChanged) || tries === MAX_TRIES) throw error;
      }
    }
  });
}

async function update(options: GalleryOptions, archive: Archive, context: Context): Promise<GalleryReport> {
  const folder = new SiteFolder(options.out, context);
  if (folder.runs.size > 0 && !existsSync(archive.layout.root)) {
    throw new Failure(
      `There is no archive at ${archive.layout.root}, and updating ${options.out} would empty it. Check [paths] archive.`,
    );
  }
  const { clips, leftOut } = await findClips(archive, folder.runs, options, context.signal);
  folder.runs = new Map(clips.map(({ id, cacheKey, unit, posted }) => [id, [cacheKey, unit, posted]]));
  const site = siteOf(clips, options.title);
  // In writing order: a page comes after the files that it shows.
  const changes = await folder.publish([
    ...assets(),
    ...clips.flatMap((clip, index) => clipFiles(clip, site, clips[index + 1]?.id, clips[index - 1]?.id)),
    ...site.lists.toReversed().flatMap((list) => listFiles(list, site)),
  ]);
  return { clips: clips.length, ...changes, leftOut };
}

function assets(): SiteFile[] {
  return readdirSync(packagePath('gallery'))
    .filter((name) => /^[\w-]+\.\w+$/.test(name))
    .map((name) => {
      const bytes = readFileSync(packagePath('gallery', name));
      return { path: `assets/${name}`, cacheKey: shortHash(bytes), content: () => bytes };
    });
}

/** Creates the folder and returns its real path. */
function prepareFolder(folder: string, archive: string): string {
  const [out, root] = [folder, archive].map((path) => join(realPath(path), '/')) as [string, string];
  if (out.startsWith(root) || root.startsWith(out)) {
    throw new UsageError(
      `--out ${folder} overlaps the archive ${archive}, which is not for publishing. Choose a folder of its own.`,
    );
  }
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new UsageError(`Cannot make the folder ${folder} (${messageOf(error)}). Choose another --out.`);
  }
  return out;
}

/** Follows the links in as much of a path as exists. */
function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : join(realPath(dirname(path)), basename(path));
}
