import { readFileSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import type { AddOn } from '../../../plugins/units/library.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, isDosName } from '../../../system/containers/paths.js';
import { UsageError } from '../../../system/errors.js';
import { sameName } from '../../../system/names.js';
import { type ImportJob, type ImportOptions, hasSaverOptions } from '../job.js';
import type { WrittenUnit } from '../report.js';

const MAX_NAME_LENGTH = 32;
const HEADING = '// Written by "dotscr import", and yours to edit: see docs/units.md.';

interface SaverUnit extends WrittenUnit {
  zip: string;
  /** The saver's path on the drive. */
  file: string;
  sound: boolean;
  still: boolean;
}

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
    const isShipped = shipped.some(
      (unit) => sameName(unit.name, name) || unit.payload.some((each) => sameName(each, zip)),
    );
    if (isShipped || (existing && !draft.hasUnitFile(name))) continue;
    const payload = await draft.payloads.read(zip);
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

/** Turns any file's name into a unit's: capitals, digits, `-` and `_`, with no accents. */
export function plainName(text: string): string {
  const letters = text.normalize('NFKD').replace(/\p{M}/gu, '').toUpperCase();
  const name = letters.replace(/[^A-Z0-9_]+/g, '-').replace(/^[-_]+/, '');
  return name.slice(0, MAX_NAME_LENGTH).replace(/-$/, '') || 'SAVER';
}

/** An 8.3 name for a saver or a module that is not in `taken`. A name that had to be shortened is added to `taken`. */
export function claimDosName(path: string, taken: Set<string>): string {
  if (isDosName(fileNameOf(path))) return fileNameOf(path);
  const extension = extname(path);
  const stem = plainName(stemOf(path)).replaceAll('-', '');
  let free = `${stem.slice(0, 8)}${extension}`;
  for (let number = 2; taken.has(free); number++)
    free = `${stem.slice(0, 8 - `${number}`.length)}${number}${extension}`;
  taken.add(free);
  return free;
}

/**
 * The source of an imported saver's unit. Owners keep these files for good, so it uses nothing but two of
 * the package's exports. Every value is written as JSON, which keeps a title from becoming code.
 */
export function unitFile({ name, fullname, author, zip, file, sound, still }: SaverUnit): string {
  const text = JSON.stringify;
  return `${HEADING}
import { defineUnit, screensaver } from "dotscr";

export default defineUnit({
  name: ${text(name)},
  fullname: ${text(fullname)},
  author: ${text(author)},
  payload: [${text(zip)}],
  requires: [${text(file)}],
  create: () => ({
    files: screensaver(${text(file)}),
    sound: ${sound},
    dosbox: { start: "auto" },${still ? '\n    normal: { still: true, blank: true },' : ''}
  }),
});
`;
}

/** The source of an imported module's unit, which is plain data. */
export function addOnFile(addOn: AddOn): string {
  return `${HEADING}\nexport default ${JSON.stringify(addOn, null, 2)};\n`;
}

/** `--author`, or the one that a file names. */
export function authorOf(named: string | undefined, { author }: ImportOptions): string {
  return author?.replace(/[\p{Cc}\s]+/gu, ' ').trim() || named || 'Unknown';
}

/** A unit file that is there may have been edited, so it stays unless `--force` is given. */
export function addUnit(unit: WrittenUnit, code: string, origin: Member, job: ImportJob): void {
  const { draft, options, report } = job;
  if (options.name !== undefined && report.units.length > 0)
    throw new UsageError('--name is for one screensaver, and the input has several.');
  const path = draft.unitPath(unit.name);
  const old =
    draft.hasUnitFile(unit.name) && !statSync(path).isDirectory() ? readFileSync(path, 'utf8') : code;
  // A saver's sounds may arrive in a later import than the saver.
  const isUnedited = old.replace('sound: false', 'sound: true') === code || old === code;
  if (!isUnedited && !options.force && hasSaverOptions(options))
    report.warnings.push(`${path} exists already and was kept; --force replaces it.`);
  draft.putUnit(unit.name, code, options.force ? 'replace' : isUnedited ? 'update' : 'keep');
  report.units.push(unit);
  job.origins.set(unit.name, origin.path);
}
