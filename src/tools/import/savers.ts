import { basename } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Unit } from '../../plugins/units/validate.js';
import { filesOf, type Member } from '../../system/containers/members.js';
import { Failure, UsageError } from '../../system/errors.js';
import { payloadPath } from './outputs.js';
import { pack } from './pack.js';
import type { ImportOptions, Output, Plan } from './report.js';
import { bundle } from './saver-files.js';
import { checkName, claimName, plainName, stemOf, takenNames, unitPath } from './saver-names.js';
import { imageFiles, saverWarnings } from './saver-warnings.js';
import { hasSound, readSaver, type Saver } from './saver.js';
import { litterNote, type Source } from './source.js';
import { type UnitFacts, unitFile } from './unit-file.js';

export function hasSavers(source: Source): boolean {
  return candidates(source).length > 0;
}

/** Makes a unit of each 16-bit saver, and a payload of the savers of each folder with their data files. */
export async function planSavers(
  source: Source,
  shipped: Unit[],
  options: ImportOptions,
  config: Config,
): Promise<Plan> {
  const { savers, refusals } = await readSavers(source, options);
  const bundles = bundle(source.members, savers);
  const taken = await takenNames(shipped, config);
  const chosen = options.name === undefined ? undefined : checkName(options.name, taken.units);
  const ifPresent = options.force ? 'replace' : 'refuse';
  const outputs: Output[] = [];
  const units: UnitFacts[] = [];

  for (const { folder, members, savers } of bundles) {
    const names = savers.map(({ member }) =>
      claimName(chosen ?? plainName(stemOf(member.spelling)), taken.units),
    );
    const label = names.length === 1 ? names[0]! : plainName(basename(folder) || stemOf(source.path));
    const zip = `${claimName(label, taken.zips)}.zip`;
    outputs.push({ path: payloadPath(config.paths.payloads, zip), content: await pack(members), ifPresent });
    const soundInData = await hasSound(filesOf(members).filter(({ path }) => !path.endsWith('.SCR')));
    for (const [index, { member, title, program, file }] of savers.entries()) {
      const name = names[index]!;
      const author = options.author?.replace(/[\p{Cc}\s]+/gu, ' ').trim() || program.company || 'Unknown';
      const sound = soundInData || (await hasSound([member]));
      const unit = { name, fullname: title || name, author, zip, file, sound, still: options.still ?? false };
      outputs.push({
        path: unitPath(config.paths.units, name),
        content: Buffer.from(unitFile(unit)),
        ifPresent,
      });
      units.push(unit);
    }
  }
  const image = await imageFiles(config);
  return {
    kind: 'screensavers',
    found: units.map(announce),
    changes: [...litterNote(source), ...bundles.flatMap(({ changes }) => changes)],
    warnings: [...refusals, ...bundles.flatMap((each) => saverWarnings(each, image))],
    units: units.map(({ name, fullname, author }) => ({ name, fullname, author })),
    outputs,
  };
}

function announce({ name, fullname, author, sound }: UnitFacts): string {
  const kind = `a 16-bit screensaver ${sound ? 'with' : 'without'} sound`;
  return `Found ${JSON.stringify(fullname)} (author: ${author}), ${kind}. Its unit is ${name}.`;
}

function candidates({ members }: Source): Member[] {
  return filesOf(members).filter(({ path }) => path.endsWith('.SCR'));
}

async function readSavers(
  source: Source,
  { name }: ImportOptions,
): Promise<{ savers: Saver[]; refusals: string[] }> {
  const results = [];
  for (const member of candidates(source)) results.push(await readSaver(member));
  const savers = results.filter((result) => typeof result !== 'string');
  const refusals = results.filter((result) => typeof result === 'string');
  if (savers.length === 0)
    throw new Failure(`Cannot import ${source.path}: ${refusals.slice(0, 5).join(' ')}`);
  if (name !== undefined && savers.length > 1) {
    throw new UsageError(`--name is for one screensaver, and ${source.path} has ${savers.length}.`);
  }
  return { savers, refusals: refusals.map((refusal) => `${refusal} It got no unit.`) };
}
