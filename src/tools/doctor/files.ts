import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Config } from '../../config/config.js';
import { readConfigFile } from '../../config/sources.js';
import { fail, ok, type CheckResult, warn } from './finding.js';

/** Room for a staged Windows and a large clip. */
const MIN_FREE_BYTES = 1e9;

export function configResult({ file, secrets }: Config): CheckResult {
  if (!existsSync(file)) return ok(`There is no ${file}, so the defaults apply.`);
  const values = [...readConfigFile(file, true).values()].flatMap((keys) => [...keys.values()].flat());
  const exposed = (statSync(file).mode & 0o044) !== 0 && values.some((value) => secrets.includes(value));
  return exposed ? warn(`Others can read the credentials in ${file}. Run "chmod 600" on it.`) : ok(file);
}

/** A folder that is written to, and that need not exist yet. */
export function folderResult(folder: string): CheckResult {
  let nearest = folder;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    accessSync(`${nearest}/.`, constants.W_OK);
  } catch {
    return fail(`${nearest} is not a folder that this user can write to.`);
  }
  const { bavail, bsize } = statfsSync(nearest);
  const free = `${folder}, with ${Math.floor((bavail * bsize) / 1e6)} MB free`;
  return bavail * bsize < MIN_FREE_BYTES ? warn(`${free}. Free some space.`) : ok(free);
}

/** Only some commands, networks and extensions need it, so a bot may do without. */
export function stateResult(data: string): CheckResult {
  const result = folderResult(data);
  if (result.status !== 'fail') return ok(data);
  return warn(
    `${result.detail} Sessions, bookmarks and extensions' stores cannot be kept. Set [paths] data.`,
  );
}
