import { readFileSync, statSync } from 'node:fs';
import type { AddOn } from '../../../plugins/units/library.js';
import type { Member } from '../../../system/containers/members.js';
import { UsageError } from '../../../system/errors.js';
import type { ImportJob } from '../job.js';
import { type ImportOptions, isForSaver } from '../report.js';

const HEADING = '// Written by "dotscr import", and yours to edit: see docs/units.md.';

interface UnitFacts {
  name: string;
  fullname: string;
  author: string;
  zip: string;
  /** The saver's path on the drive. */
  file: string;
  sound: boolean;
  still: boolean;
}

/**
 * The source of an imported saver's unit. Owners keep these files for good, so it uses nothing but two of
 * the package's exports. Every value is written as JSON, which keeps a title from becoming code.
 */
export function unitFile({ name, fullname, author, zip, file, sound, still }: UnitFacts): string {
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
export function addUnit(
  unit: ImportJob['report']['units'][number],
  code: string,
  origin: Member,
  job: ImportJob,
): void {
  const { draft, options, report } = job;
  if (options.name !== undefined && report.units.length > 0)
    throw new UsageError('--name is for one screensaver, and the input has several.');
  const path = draft.unitPath(unit.name);
  const old =
    draft.hasUnitFile(unit.name) && !statSync(path).isDirectory() ? readFileSync(path, 'utf8') : code;
  // A saver's sounds may arrive in a later import than the saver.
  const isUnedited = old.replace('sound: false', 'sound: true') === code || old === code;
  if (!isUnedited && !options.force && isForSaver(options))
    report.warnings.push(`${path} exists already and was kept; --force replaces it.`);
  draft.putUnit(unit.name, code, options.force ? 'replace' : isUnedited ? 'update' : 'keep');
  report.units.push(unit);
  job.origins.set(unit.name, origin.path);
}
