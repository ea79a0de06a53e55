import { join } from 'node:path';
import * as v from 'valibot';
import { Failure, messageOf } from '../../system/errors.js';
import { readVersioned, writeVersioned } from '../../system/versioned-file.js';

const NAME = '.dotscr-gallery.json';
const VERSION = 1;

export type CachedRun = [cacheKey: string, unit: string, posted: boolean];

export type FileRecord = [cacheKey: string, signature: string];

/** The state that is kept between builds. It may be served with the site, so it lists only published runs. */
export interface Manifest {
  runs: Map<string, CachedRun>;
  /** The files that the gallery wrote, by their path within the site. */
  files: Map<string, FileRecord>;
}

/** These files get deleted, so no path may lead out of the site. */
const path = v.pipe(v.string(), v.regex(/^([\w-]+\/)*[\w-]+\.\w+$/, 'Invalid path'));

const schema = v.object({
  version: v.literal(VERSION),
  runs: v.array(v.tuple([v.string(), v.tuple([v.string(), v.string(), v.boolean()])])),
  files: v.array(v.tuple([path, v.tuple([v.string(), v.string()])])),
});

export function readManifest(out: string): Manifest {
  const file = join(out, NAME);
  try {
    const { runs, files } = readVersioned(file, schema) ?? {};
    return { runs: new Map(runs), files: new Map(files) };
  } catch (error) {
    throw new Failure(
      `${file} is damaged or from a newer dotscr (${messageOf(error)}), so the gallery ` +
        'cannot tell which files are its own. Write it to an empty folder.',
    );
  }
}

export function saveManifest(out: string, { runs, files }: Manifest): Promise<void> {
  return writeVersioned(join(out, NAME), { version: VERSION, runs: [...runs], files: [...files] });
}
