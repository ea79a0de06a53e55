import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '../system/errors.js';
import type { Paths } from './config.js';
import type { GivenValue } from './schema.js';

export type Environment = Record<string, string | undefined>;

/** Where things go for a user with no home, as in a container. */
export const SYSTEM_FOLDERS = { config: '/etc/dotscr', data: '/var/lib/dotscr' };

const IN_HOME = { config: '.config', data: '.local/share', cache: '.cache' };

/** dotscr's folder for configuration, data or cache, by the XDG specification. Undefined if the user has no home. */
export function xdgFolder(kind: keyof typeof IN_HOME, environment: Environment): string | undefined {
  const base = environment[`XDG_${kind.toUpperCase()}_HOME`];
  // The specification says to ignore a relative path.
  if (base && isAbsolute(base)) return join(base, 'dotscr');
  const home = homeOf(environment);
  return home && join(home, IN_HOME[kind], 'dotscr');
}

/** Makes a path absolute, with `~` for the home folder. */
export function resolvePath(path: string, base: string, environment: Environment): string {
  if (!/^~(\/|$)/.test(path)) return resolve(base, path);
  const home = homeOf(environment);
  if (home) return resolve(base, home + path.slice(1));
  throw new UsageError(
    `Cannot find ${path}: this user has no home folder. Set HOME, or write the whole path.`,
  );
}

/** Fills in the defaults of `[paths]`. `flag` is `--payloads`. */
export function resolvePaths(
  given: Map<string, GivenValue>,
  flag: string | undefined,
  file: string,
  env: Environment,
): Paths {
  // A path in the file is relative to the file, because cron and the owner's shell have different working folders.
  const path = (key: string): string | undefined => {
    const entry = given.get(key);
    if (!entry?.value) return undefined;
    return resolvePath(entry.value, entry.place === file ? dirname(file) : '.', env);
  };
  const program = (key: string): string | undefined =>
    given.get(key)?.value.includes('/') ? path(key) : given.get(key)?.value || undefined;
  const data = path('data') ?? xdgFolder('data', env) ?? systemDataFolder(path('archive') !== undefined);
  const usual = join(data, 'payloads');
  const payloads = flag === undefined ? (path('payloads') ?? usual) : resolve(flag);
  return {
    payloads,
    payloadsNamed: flag !== undefined || payloads !== usual,
    units: path('units') ?? join(data, 'units'),
    themes: path('themes') ?? join(data, 'themes'),
    extensions: path('extensions') ?? join(data, 'extensions'),
    archive: path('archive') ?? join(data, 'archive'),
    dosbox: program('dosbox'),
    ffmpeg: program('ffmpeg') ?? 'ffmpeg',
    data,
    cache: path('cache') ?? xdgFolder('cache', env) ?? join(data, 'cache'),
  };
}

/** The data folder of a user with no home. It need not exist if `[paths] archive` is set, since it may go unused. */
function systemDataFolder(hasArchive: boolean): string {
  if (hasArchive || existsSync(SYSTEM_FOLDERS.data)) return SYSTEM_FOLDERS.data;
  throw new UsageError(
    'This user has no home folder, so dotscr has nowhere to keep its files. ' +
      'Set HOME, or name a folder in DOTSCR_PATHS_DATA or in [paths] data.',
  );
}

function homeOf(environment: Environment): string | undefined {
  try {
    return environment.HOME || userInfo().homedir || undefined;
  } catch {
    // The user id has no entry in passwd.
    return undefined;
  }
}
