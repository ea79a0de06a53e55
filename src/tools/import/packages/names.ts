import { extname } from 'node:path';
import { fileNameOf, isDosName } from '../../../system/containers/paths.js';
import { UsageError } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import type { ImportJob } from '../job.js';

const MAX_NAME_LENGTH = 32;

/**
 * Names the unit and the payload of a saver or module. The same program always gets the unit that it has already.
 * Another program of that name gets NAME-2, NAME-3 and so on, or under `--force` takes the name over.
 */
export async function nameUnit(
  spelling: string,
  program: Buffer,
  job: ImportJob,
): Promise<{ name: string; zip: string }> {
  const { draft, options, shipped, library } = job;
  if (options.name !== undefined) checkName(options.name, job);
  const base = options.name?.toUpperCase() ?? plainName(stemOf(spelling));
  let replaceable: { name: string; zip: string } | undefined;
  for (let number = 1; ; number++) {
    const name = number === 1 ? base : `${base}-${number}`;
    const existing = library.find((unit) => sameName(unit.name, name));
    const zip = existing?.payload.at(-1) ?? `${name}.zip`;
    const isOurs = shipped.some(
      (unit) => sameName(unit.name, name) || unit.payload.some((each) => sameName(each, zip)),
    );
    if (isOurs || (existing && !draft.hasUnitFile(name))) continue;
    const payload = await draft.read(zip);
    if (!payload) return replaceable ?? { name, zip };
    if ([...payload.files.values()].some((bytes) => bytes.equals(program))) return { name, zip };
    if (options.force && !draft.touches(zip) && number === 1) replaceable = { name, zip };
    else if (options.name !== undefined)
      throw new UsageError(
        `--name: ${name} is another screensaver. Choose another name, or replace it with --force.`,
      );
  }
}

function checkName(name: string, { shipped, draft, library }: ImportJob): void {
  if (!/^[a-z\d][\w-]{0,31}$/i.test(name)) {
    throw new UsageError(
      `--name: expected up to ${MAX_NAME_LENGTH} letters, digits, "-" and "_", starting with a letter or digit, found ${JSON.stringify(name)}.`,
    );
  }
  if ((draft.hasUnitFile(name) ? shipped : library).some((unit) => sameName(unit.name, name)))
    throw new UsageError(`--name: there is a unit ${name} already. Choose another.`);
}

export function stemOf(path: string): string {
  return fileNameOf(path).replace(/\.[^.]*$/, '');
}

/** A name for a unit and its files, from any file's: capitals, digits, `-` and `_`, with no accents. */
export function plainName(text: string): string {
  const letters = text.normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
  const name = letters.replace(/[^A-Z0-9_]+/g, '-').replace(/^[-_]+/, '');
  return name.slice(0, MAX_NAME_LENGTH).replace(/-$/, '') || 'SAVER';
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
