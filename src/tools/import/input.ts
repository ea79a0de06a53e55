import { type Stats, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileMember, readFolder } from '../../system/containers/folder.js';
import type { Contents, Member } from '../../system/containers/members.js';
import { Opener } from '../../system/containers/opener.js';
import { fileNameOf } from '../../system/containers/paths.js';
import { type Problem, type Source, type SourceFilter, SourceWalk } from '../../system/containers/sources.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import type { Notes } from './report.js';

const MAX_NAMES = 4;

/** The paths that the owner gave, with every container (an archive or a disk image) in them opened. */
export interface ImportInput {
  paths: string[];
  /** For messages. */
  name: string;
  /** A container comes before the containers inside it. */
  sources: Source[];
  /** The containers and files that could not be unpacked. */
  problems: Problem[];
}

/** The members can be read until `use` ends. `keepUnopened` selects the containers that are not to be unpacked. */
export function withInput<T>(
  given: string[],
  signal: AbortSignal,
  use: (input: ImportInput) => Promise<T>,
  keepUnopened?: SourceFilter,
): Promise<T> {
  const paths = [...new Set(given.map((path) => path && resolve(path)))];
  const named = paths.map((path) => ({ path, stats: statOf(path) }));
  const files = named.filter(({ stats }) => stats.isFile());
  const name = paths.length > 1 ? `${paths[0]} and ${paths.length - 1} more` : paths[0]!;
  return withScratch(async (dir) => {
    const opener = new Opener(dir, signal);
    const walk = new SourceWalk(opener, keepUnopened);
    try {
      const members = files.map(({ path, stats }) => fileMember(path, basename(path), stats));
      if (files[0]) await walk.add({ path: files[0].path, form: 'files', members, clutter: [], links: [] });
      for (const { path } of named.filter(({ stats }) => stats.isDirectory())) {
        await walk.add({ path, form: 'folder', ...readOrRefuse(path, opener) });
      }
      return await use({ paths, name, sources: walk.sources, problems: walk.problems });
    } finally {
      opener.close();
    }
  });
}

/** Reports the parts of the input that were skipped. */
export function reportLeftOut({ sources, problems }: ImportInput, { changes, warnings }: Notes): void {
  const clutter = sources.flatMap((source) => source.clutter);
  const names = clutter.map((path) => (path.includes('__MACOSX') ? '__MACOSX' : fileNameOf(path)));
  if (names.length > 0) changes.push(`Left out ${listOf(names)}.`);
  for (const link of sources.flatMap(({ links }) => links))
    warnings.push(`Left out ${link}, which is a link or a special file.`);
  const unreadable = sources.flatMap((source) => source.unreadable ?? []);
  if (unreadable.length > 0) warnings.push(`Left out ${listOf(unreadable)}, which this user cannot read.`);
  for (const { error } of problems.slice(0, MAX_NAMES)) warnings.push(`${error.message} It was left out.`);
  const more = problems.length - MAX_NAMES;
  if (more > 0) warnings.push(`${more} more could not be unpacked either.`);
}

/** A packed file such as REEF.QR_ has lost the last letter of its name. Warns where that letter is unknown. */
export function reportCutNames(files: Member[], { warnings }: Notes): void {
  const names = files.filter(({ isNameCut }) => isNameCut).map(({ path }) => fileNameOf(path));
  const warning =
    `Unpacked ${listOf(names)} without the last letter of the extension, which the package does not give. ` +
    'If a screensaver needs such a file, put that letter in place of the "_" in the packed file\'s name, and import again.';
  if (names.length > 0) warnings.push(warning);
}

/** A few of the names, quoted, and the number of the rest. */
export function listOf(all: string[]): string {
  const names = [...new Set(all)];
  const shown = names.slice(0, MAX_NAMES).map((name) => JSON.stringify(name));
  return shown.join(', ') + (names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : '');
}

function readOrRefuse(path: string, { budget }: Opener): Contents {
  try {
    return readFolder(path, budget);
  } catch (error) {
    throw error instanceof Failure ? error : new Failure(`Cannot import ${path}: ${messageOf(error)}.`);
  }
}

function statOf(path: string): Stats {
  if (path === '') throw new UsageError('Name the folder or file to import.');
  let stats: Stats;
  try {
    stats = statSync(path);
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file or folder' : messageOf(error);
    throw new UsageError(`Cannot import ${path}: ${cause}.`);
  }
  if (stats.isFile() || stats.isDirectory()) return stats;
  throw new Failure(`Cannot import ${path}: it is neither a file nor a folder.`);
}
