import { type Stats, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileMember, readFolder } from '../../system/containers/folder.js';
import type { Member } from '../../system/containers/members.js';
import { Opener } from '../../system/containers/opener.js';
import { fileNameOf } from '../../system/containers/paths.js';
import { type Problem, type Tree, type TreeFilter, TreeWalk } from '../../system/containers/trees.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import type { Notes } from './report.js';

const MAX_NAMES = 4;

/** A folder, the files that were named by themselves, or what one container holds. */
export type Source = Tree;

/** All that the owner named, with every container in it opened. */
export interface Input {
  paths: string[];
  /** For messages. */
  name: string;
  /** The outer before the inner. */
  sources: Source[];
  /** Why something inside them was left out. */
  problems: Problem[];
}

/** The members can be read until `use` ends. `keepShut` names the members of a source that are wanted as they are. */
export function withInput<T>(
  given: string[],
  signal: AbortSignal,
  use: (input: Input) => Promise<T>,
  keepShut?: TreeFilter,
): Promise<T> {
  const paths = [...new Set(given.map((path) => path && resolve(path)))];
  const stats = paths.map(statOf);
  return withScratch(async (dir) => {
    const opener = new Opener(dir, signal);
    const walk = new TreeWalk(opener, keepShut);
    try {
      const files = paths.flatMap((path, i) =>
        stats[i]!.isFile() ? fileMember(path, basename(path), stats[i]!) : [],
      );
      const first = paths.find((_, i) => stats[i]!.isFile());
      if (first) await walk.add({ path: first, form: 'files', members: files, clutter: [], links: [] });
      for (const path of paths.filter((_, i) => stats[i]!.isDirectory())) {
        await walk.add({ path, form: 'folder', ...readOrRefuse(path, opener) });
      }
      const name = paths.length > 1 ? `${paths[0]} and ${paths.length - 1} more` : paths[0]!;
      return await use({ paths, name, sources: walk.trees, problems: walk.problems });
    } finally {
      opener.close();
    }
  });
}

/** Tells the owner what of the input was not looked at. */
export function leftOut({ sources, problems }: Input): Partial<Notes> {
  const clutter = sources.flatMap((source) => source.clutter);
  const names = [
    ...new Set(clutter.map((path) => (path.includes('__MACOSX') ? '__MACOSX' : fileNameOf(path)))),
  ];
  return {
    changes: names.length > 0 ? [`Left out ${listOf(names)}.`] : [],
    warnings: [
      ...sources.flatMap(({ links }) =>
        links.map((link) => `Left out ${link}, which is a link or no ordinary file.`),
      ),
      ...problems.slice(0, MAX_NAMES).map(({ error }) => `${error.message} It was left out.`),
      ...(problems.length > MAX_NAMES
        ? [`${problems.length - MAX_NAMES} more could not be unpacked either.`]
        : []),
    ],
  };
}

/** Warns of the packed files whose full names are not known, since a saver will not find them. */
export function cutNames(files: Member[]): Partial<Notes> {
  const names = [...new Set(files.filter(({ isNameCut }) => isNameCut).map(({ path }) => fileNameOf(path)))];
  const warning =
    `Unpacked ${listOf(names)} without the last letter of the ending, which the package does not give. ` +
    'If a screensaver needs such a file, put that letter in place of the "_" in the packed file\'s name, and import again.';
  return { warnings: names.length > 0 ? [warning] : [] };
}

function listOf(names: string[]): string {
  const shown = names.slice(0, MAX_NAMES).map((name) => JSON.stringify(name));
  return shown.join(', ') + (names.length > MAX_NAMES ? ` and ${names.length - MAX_NAMES} more` : '');
}

function readOrRefuse(path: string, { budget }: Opener): ReturnType<typeof readFolder> {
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
