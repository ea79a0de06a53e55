import { userInfo } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { UsageError } from '../system/errors.js';

export type Environment = Record<string, string | undefined>;

/** Where things go for a user with no home, as in a container. */
export const SYSTEM_FOLDERS = { config: '/etc/dotscr', data: '/var/lib/dotscr' };

const IN_HOME = { config: '.config', data: '.local/share', cache: '.cache' };

/** dotscr's folder of a kind by the XDG specification, or `undefined` if there is no home to put it in. */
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

function homeOf(environment: Environment): string | undefined {
  try {
    return environment.HOME || userInfo().homedir || undefined;
  } catch {
    // The user id has no entry in passwd.
    return undefined;
  }
}
