import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { decodeText } from '../system/text.js';

let loader: Promise<Jiti> | undefined;

/** The modules directly in a folder, sorted, but for those whose name starts with `.` or `_`. */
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
 * Loads an owner's `.ts` or `.js` file and returns its default export. Wherever the file is, it can import
 * `dotscr`, and gets the very copy that is running.
 */
export async function importUserCode(file: string): Promise<unknown> {
  loader ??= createLoader();
  const source = decodeText(readFileSync(file));
  const loaded = await (
    await loader
  ).evalModule(source, { filename: file, async: true, forceTranspile: true });
  return (loaded as { default?: unknown } | undefined)?.default ?? loaded;
}

async function createLoader(): Promise<Jiti> {
  const [{ createJiti }, dotscr] = await Promise.all([import('jiti'), import('./api.js')]);
  return createJiti(import.meta.url, { fsCache: false, virtualModules: { dotscr } });
}
