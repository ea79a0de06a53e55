import type { Config } from '../../../config/config.js';
import { shippedUnits } from '../../../plugins/units/library.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import { UsageError } from '../../../system/errors.js';
import type { ImportOptions } from '../report.js';
import { planSavers } from '../savers.js';
import { findUnlisted, planAddOns } from './add-ons.js';
import { findPackages } from './find.js';
import { Batch, Job, type PackageSource, type PackagesPlan } from './job.js';
import { planKnown } from './known.js';

/** As `planTrees`, for one. */
export async function planPackages(
  source: PackageSource,
  options: ImportOptions,
  config: Config,
): Promise<PackagesPlan> {
  return (await planTrees([source], options, config))[0]!;
}

/**
 * Finds every screensaver in some trees of files: the packages that shipped units declare, the modules that they
 * do not, and lone `.SCR` files. Each tree gets a plan, which has no outputs if the tree has no saver.
 */
export async function planTrees(
  sources: PackageSource[],
  options: ImportOptions,
  config: Config,
): Promise<PackagesPlan[]> {
  const [units, batch] = [await shippedUnits(), new Batch()];
  const jobs = sources.map((source) => new Job(source, units, options, config, batch));
  const secondHalves = [];
  // A module's engine may be in a later tree, so all packages come first.
  for (const job of jobs) secondHalves.push(await planPackagesOf(job));
  for (const planTheRest of secondHalves) await planTheRest();

  const count = jobs.flatMap(({ plan }) => plan.units).length;
  if (options.name !== undefined && count > 1)
    throw new UsageError(`--name is for one screensaver, and ${sources[0]?.path} has ${count}.`);
  if (count === 0 && !batch.hasPackage)
    jobs.find(({ tree }) => tree.hasWindows)?.plan.found.push("Found no screensaver besides Windows' own.");
  return jobs.map(({ plan }) => plan);
}

/** Plans a tree's packages, and returns what plans its other savers. */
async function planPackagesOf(job: Job): Promise<() => Promise<void>> {
  const { tree, plan, options } = job;
  // These options ask for a unit of the owner's own, even where a shipped one would do.
  const ownUnit = (options.name ?? options.author ?? options.still) !== undefined && !tree.hasWindows;
  const { found, spare } = await findPackages(tree, ownUnit ? [] : job.units);
  const all = [...found, ...spare];
  const unlisted = await findUnlisted(all, job);
  const foreign = new Set([...all.flatMap(({ named }) => named), ...unlisted.map(({ member }) => member)]);

  job.batch.hasPackage ||= found.some(({ definition }) => !definition.shared);
  await planKnown(found, foreign, job);
  for (const { definition, home } of spare)
    plan.changes.push(
      `Passed over more files for ${definition.zip}, in ${home.slice(0, -1) || 'the top folder'}.`,
    );
  return async () => {
    await planAddOns(unlisted, found, job);
    const theirs = new Set(spare.flatMap(({ definition }) => definition.windows ?? []));
    const rest = tree.files.filter(
      (member) =>
        !foreign.has(member) && !plan.claimed.has(member.path) && !theirs.has(fileNameOf(member.path)),
    );
    await planSavers(rest, all.length > 0, job);
  };
}
