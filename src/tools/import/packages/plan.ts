import type { Config } from '../../../config/config.js';
import { shippedUnits } from '../../../plugins/units/library.js';
import { UsageError } from '../../../system/errors.js';
import type { ImportOptions } from '../report.js';
import { planSavers } from '../savers.js';
import { findUnlisted, planAddOns } from './add-ons.js';
import { findPackages } from './find.js';
import { Job, type PackageSource, type PackagesPlan } from './job.js';
import { planKnown } from './known.js';

/**
 * Finds every screensaver in a tree of files: the packages that shipped units declare, the modules that they
 * do not, and lone `.SCR` files. A tree with none gives no outputs.
 */
export async function planPackages(
  source: PackageSource,
  options: ImportOptions,
  config: Config,
): Promise<PackagesPlan> {
  const job = new Job(source, await shippedUnits(), options, config);
  const { tree, plan } = job;
  // These options ask for a unit of the owner's own, even where a shipped one would do.
  const ownUnit = (options.name ?? options.author ?? options.still) !== undefined && !tree.hasWindows;
  const { found, spare } = await findPackages(tree, ownUnit ? [] : job.units);
  const all = [...found, ...spare];
  const unlisted = await findUnlisted(all, job);
  const foreign = new Set([...all.flatMap(({ named }) => named), ...unlisted.map(({ member }) => member)]);

  await planKnown(found, foreign, job);
  for (const { definition, home } of spare)
    plan.changes.push(
      `Passed over more files for ${definition.zip}, in ${home.slice(0, -1) || 'the top folder'}.`,
    );
  await planAddOns(unlisted, found, job);
  const theirs = new Set(spare.flatMap(({ definition }) => definition.windows ?? []));
  const rest = tree.files.filter(
    (member) =>
      !foreign.has(member) && !plan.claimed.has(member.path) && !theirs.has(member.path.replace(/.*\//, '')),
  );
  await planSavers(rest, all.length > 0, job);

  if (options.name !== undefined && plan.units.length > 1)
    throw new UsageError(`--name is for one screensaver, and ${source.path} has ${plan.units.length}.`);
  if (tree.hasWindows && plan.units.length === 0 && found.every(({ definition }) => definition.shared))
    plan.found.push("Found no screensaver besides Windows' own.");
  return plan;
}
