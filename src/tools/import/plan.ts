import type { App } from '../../pipeline/app.js';
import type { Member } from '../../system/containers/members.js';
import type { TreeFilter } from '../../system/containers/trees.js';
import { UsageError } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import { MAIN_ZIP, zipsIn } from '../../windows/image.js';
import { windowsFolders } from '../../windows/layout.js';
import { checkoutFolder, planCheckout } from './checkout.js';
import { mergePlans } from './merge.js';
import { installerNotes, nothingToImport } from './nothing.js';
import { planPackages } from './packages/plan.js';
import { planPayloads } from './payloads.js';
import type { ImportOptions, Plan } from './report.js';
import type { Input } from './source.js';
import { planUpgrade, planWindows } from './windows/plan.js';
import { hasDrivers, type Supply, supplyOf } from './windows/refit.js';
import { findSetupDisks } from './windows/setup-disks.js';
import { runSetup } from './windows/setup.js';

/** Sorts the sources into a Windows or its disks, drivers, dot_scr's files and screensavers, and plans each. */
export async function planInput(
  input: Input,
  payloadsIn: TreeFilter,
  options: ImportOptions,
  app: App,
): Promise<Plan> {
  const [installed, ...moreWindows] = input.sources.filter(
    ({ members }) => windowsFolders(members).length > 0,
  );
  const rest = input.sources.filter((source) => source !== installed && !moreWindows.includes(source));
  const checkouts = rest.filter((source) => checkoutFolder(source) !== undefined);
  const disks = await findSetupDisks(rest, input.name);
  const forSaver = (options.name ?? options.author ?? options.still) !== undefined;
  if (forSaver && (installed || disks || checkouts.length > 0)) {
    throw new UsageError(
      `--name, --author and --still are for a screensaver, and ${input.name} is something else.`,
    );
  }
  const others = rest.filter((source) => !checkouts.includes(source) && !disks?.sources.includes(source));
  const zips = others.flatMap(payloadsIn);
  const plans = zips.length > 0 ? [await planPayloads(zips, options, app.config)] : [];
  for (const source of checkouts)
    plans.push(await planCheckout(source, checkoutFolder(source)!, options, app.config));

  const refusals: string[] = [];
  const spare = [...(disks?.sources ?? [])];
  for (const source of [...moreWindows, ...others.filter(({ file }) => !file || !zips.includes(file))]) {
    const members = moreWindows.includes(source)
      ? source.members
      : source.unpacked.filter((each) => !zips.includes(each));
    const plan = await planPackages({ path: source.path, members }, options, app.config);
    refusals.push(...plan.refusals);
    if (plan.outputs.length === 0) spare.push(source);
    const passedOver = moreWindows.includes(source)
      ? [`Passed over another Windows, in ${source.path}.`]
      : [];
    plans.push({ ...plan, kind: 'screensavers', changes: [...passedOver, ...plan.changes] });
  }

  const supply = supplyOf(input.sources.flatMap(({ unpacked }) => unpacked));
  const main = zipsIn(app.config.paths.payloads, false).get(MAIN_ZIP);
  const isNew = disks && !disks.fault && (options.force || !main);
  const hasSpareDrivers = hasDrivers(supplyOf(spare.flatMap(({ unpacked }) => unpacked)));
  const upgrade =
    main && !installed && !isNew && hasSpareDrivers
      ? await planUpgrade(main, supply, options, app)
      : undefined;
  if (installed) plans.unshift(...(await planDrive(installed, supply, options, app)));
  else if (upgrade && (upgrade.refitted || !disks || disks.fault)) plans.unshift(upgrade);
  else if (disks?.fault) throw input.problems[0]?.error ?? disks.fault;
  else if (disks) {
    await withScratch(async (dir) => {
      const drive = { path: input.name, members: await runSetup(disks.files, dir, app) };
      plans.unshift(...(await planDrive(drive, supply, options, app)));
    });
  }
  if (plans.every(({ outputs }) => outputs.length === 0)) throw nothingToImport(input, refusals);
  const plan = mergePlans(plans);
  return { ...plan, found: [...plan.found, ...installerNotes(others)] };
}

/** A small image of a drive's Windows, and payloads of its screensavers. */
async function planDrive(
  drive: { path: string; members: Member[] },
  supply: Supply,
  options: ImportOptions,
  app: App,
): Promise<Plan[]> {
  const packages = await planPackages(drive, options, app.config);
  return [
    await planWindows(drive, packages.claimed, supply, options, app),
    { ...packages, kind: 'screensavers' },
  ];
}
