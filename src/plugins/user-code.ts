import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { decodeText } from '../system/text.js';

let loader: Promise<Jiti> | undefined;

/** The change time of each file that the owner's code has imported, as it was when the file was loaded. */
const imported = new Map<string, number | undefined>();

/** The modules directly in a folder, sorted, except those whose name starts with `.` or `_`. */
export function codeFiles(folder: string): string[] {
  try {
    const names = readdirSync(folder).filter((name) => /^(?![._]).+(?<!\.d)\.[cm]?[jt]s$/i.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw new UsageError(`Cannot read the folder ${folder}: ${messageOf(error)}.`);
  }
}

/** The default export of one of the package's own modules, which is compiled already. */
export async function importShipped(file: string): Promise<unknown> {
  return (await import(pathToFileURL(file).href)).default;
}

/**
 * Loads an owner's `.ts` or `.js` file and returns its default export. Wherever the file is, `import ... from
 * 'dotscr'` works in it, and gives the running instance.
 */
export async function importUserCode(file: string): Promise<unknown> {
  const jiti = await (loader ??= createLoader());
  // The daemon reloads the units for every run. If a file that one imports has changed, clear the module cache, so
  // that new code is not mixed with old.
  if ([...imported].some(([path, time]) => changedAt(path) !== time)) {
    for (const path of imported.keys()) delete jiti.cache[path];
    imported.clear();
  }
  const source = decodeText(readFileSync(file));
  try {
    const loaded = await jiti.evalModule(source, { filename: file, async: true, forceTranspile: true });
    return (loaded as { default?: unknown } | undefined)?.default ?? loaded;
  } finally {
    const own = Object.keys(jiti.cache).filter(
      (path) => !path.includes('/node_modules/') && !imported.has(path),
    );
    for (const path of own) imported.set(path, changedAt(path));
  }
}

function changedAt(path: string): number | undefined {
  return statSync(path, { throwIfNoEntry: false })?.ctimeMs;
}

async function createLoader(): Promise<Jiti> {
  const [{ createJiti }, dotscr] = await Promise.all([import('jiti'), import('./api.js')]);
  return createJiti(import.meta.url, { fsCache: false, virtualModules: { dotscr } });
}
