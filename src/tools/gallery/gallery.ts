import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Config } from '../../config/config.js';
import { loadLibrary } from '../../plugins/units/library.js';
import { Archive } from '../../steps/archive/archive.js';
import type { Context } from '../../system/context.js';
import { Failure, messageOf, UsageError } from '../../system/errors.js';
import { withLock } from '../../system/lock.js';
import { packagePath } from '../../system/package-root.js';
import { type Choices, resolveChoices } from './choices.js';
import { findClips, findUpcoming, type LeftOut, type Selection } from './clips.js';
import { ArchiveChanged, shortHash, type SiteFile } from './files.js';
import { clipFiles } from './pages/clip.js';
import { listFiles } from './pages/list.js';
import { saverIndex } from './pages/saver-index.js';
import { upcomingFiles } from './pages/upcoming.js';
import { SiteFolder, type SiteFlags } from './site-folder.js';
import { siteOf } from './site.js';

export interface GalleryOptions extends SiteFlags {
  /** An absolute path. */
  out: string;
}

export interface GalleryReport {
  clips: number;
  written: number;
  removed: number;
  leftOut: LeftOut;
}

/** The files are in the order of writing: a page comes after the posters and videos that it shows. */
type Contents = Selection & { files: SiteFile[] };

/** The archive is read without its lock, so a run may prune a clip that is about to be published. */
const MAX_TRIES = 3;

/** Builds or updates the site in `options.out`. */
export async function buildGallery(
  options: GalleryOptions,
  config: Config,
  context: Context,
): Promise<GalleryReport> {
  const { paths } = config;
  const out = prepareFolder(options.out, paths.archive);
  return withLock(join(paths.data, 'state', `gallery-${shortHash(out)}.lock`), async () => {
    for (let tries = 1; ; tries++) {
      try {
        return await update(options, config, context);
      } catch (error) {
        if (!(error instanceof ArchiveChanged) || tries === MAX_TRIES) throw error;
      }
    }
  });
}

async function update(
  { out, ...flags }: GalleryOptions,
  config: Config,
  context: Context,
): Promise<GalleryReport> {
  const archive = new Archive(config.paths.archive, context);
  const folder = new SiteFolder(out, context);
  if (folder.hasClips && !existsSync(archive.layout.root)) {
    throw new Failure(
      `There is no archive at ${archive.layout.root}, and updating ${out} would empty it. Check [paths] archive.`,
    );
  }
  if (flags.upcoming && folder.hasSite && !folder.lastFlags.upcoming) {
    throw new UsageError(
      `${out} holds a gallery, which the upcoming clips would replace. Choose another --out.`,
    );
  }
  const choices = resolveChoices(flags, folder.lastFlags, config, context.log);
  const { clips, leftOut, files } = flags.upcoming
    ? upcomingContents(archive, choices)
    : await galleryContents(archive, choices, config, context);
  return { clips: clips.length, ...(await folder.publish([...assets(), ...files], flags)), leftOut };
}

function upcomingContents(archive: Archive, { title }: Choices): Contents {
  const selection = findUpcoming(archive);
  return { ...selection, files: upcomingFiles(selection.clips, title) };
}

async function galleryContents(
  archive: Archive,
  choices: Choices,
  { paths }: Config,
  { signal }: Context,
): Promise<Contents> {
  const { clips, leftOut } = await findClips(archive, choices, signal);
  const site = siteOf(clips, choices.title, (await loadLibrary(paths.units)).units);
  const files = [
    ...clips.flatMap((clip, index) => clipFiles(clip, site, clips[index + 1]?.id, clips[index - 1]?.id)),
    ...[...site.savers, ...site.packages].flatMap((list) => listFiles(list, site)),
    ...(clips.length > 0 ? [saverIndex(site)] : []),
    ...listFiles(site.all, site),
  ];
  return { clips, leftOut, files };
}

function assets(): SiteFile[] {
  return readdirSync(packagePath('gallery'))
    .filter((name) => /^[\w-]+\.\w+$/.test(name))
    .map((name) => ({ path: `assets/${name}`, content: () => readFileSync(packagePath('gallery', name)) }));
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
