import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import type { Config } from '../../config/config.js';
import { loadLibrary } from '../../plugins/units/library.js';
import type { Unit } from '../../plugins/units/validate.js';
import { codeFiles } from '../../plugins/user-code.js';
import { fileNameOf, isDosName } from '../../system/containers/paths.js';
import { UsageError } from '../../system/errors.js';
import { sameName } from '../../system/names.js';

const LONGEST = 32;

/**
 * The names that would displace a shipped unit or payload, or a unit that the owner keeps in a file of
 * another name. A file of the owner's that is simply in the way is a matter for `--force`.
 */
export async function takenNames(
  shipped: Unit[],
  { paths }: Config,
): Promise<Record<'units' | 'zips', Set<string>>> {
  const { units } = await loadLibrary(paths.units);
  const elsewhere = units.filter(({ name }) => !existsSync(unitPath(paths.units, name)));
  return {
    units: new Set([...shipped, ...elsewhere].map(({ name }) => name.toUpperCase())),
    zips: new Set(shipped.flatMap(({ payload }) => payload.map((zip) => stemOf(zip).toUpperCase()))),
  };
}

/** The owner's file for a unit of that name, whatever its ending, so that there are never two. */
export function unitPath(folder: string, name: string): string {
  return (
    codeFiles(folder).find((file) => sameName(basename(file, extname(file)), name)) ??
    join(folder, `${name}.js`)
  );
}

export function stemOf(path: string): string {
  return fileNameOf(path).replace(/\.[^.]*$/, '');
}

/** A name for a unit and its files, from any file's: capitals, digits, `-` and `_`, with no accents. */
export function plainName(text: string): string {
  const letters = text.normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
  const name = letters.replace(/[^A-Z0-9_]+/g, '-').replace(/^[-_]+/, '');
  return name.slice(0, LONGEST).replace(/-$/, '') || 'SAVER';
}

export function checkName(name: string, taken: Set<string>): string {
  if (taken.has(name.toUpperCase()))
    throw new UsageError(`--name: there is a unit ${name} already. Choose another.`);
  if (/^[a-z\d][\w-]{0,31}$/i.test(name)) return name.toUpperCase();
  throw new UsageError(
    `--name: expected up to ${LONGEST} letters, digits, "-" and "_", starting with a letter or digit, found ${JSON.stringify(name)}.`,
  );
}

/** Takes `name`, or else the first of NAME-2, NAME-3 and so on that is free. */
export function claimName(name: string, taken: Set<string>): string {
  let free = name;
  for (let number = 2; taken.has(free); number++) free = `${name}-${number}`;
  taken.add(free);
  return free;
}

/** A name by which Windows can open a saver or a module: eight characters at most, and its ending. */
export function claimDosName(path: string, taken: Set<string>): string {
  if (isDosName(fileNameOf(path))) return fileNameOf(path);
  const ending = extname(path);
  const stem = plainName(stemOf(path)).replaceAll('-', '');
  let free = `${stem.slice(0, 8)}${ending}`;
  for (let number = 2; taken.has(free); number++)
    free = `${stem.slice(0, 8 - `${number}`.length)}${number}${ending}`;
  taken.add(free);
  return free;
}
