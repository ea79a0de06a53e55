import type { App } from '../../pipeline/app.js';
import type { TreeFilter } from '../../system/containers/trees.js';
import { UsageError } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import { windowsFolders } from '../../windows/layout.js';
import { checkoutFolder, planCheckout } from './checkout.js';
import { mergePlans } from './merge.js';
import { installerNotes, nothingToImport } from './nothing.js';
import { planTrees } from './packages/plan.js';
import { planPayloads } from './payloads.js';
import { type ImportOptions, isForSaver, type Plan } from './report.js';
import type { Input, Source } from './source.js';
import { findWindows } from './windows/find.js';
import { planUpgrade, planWindows } from './windows/plan.js';
import { findSetupDisks } from './windows/setup-disks.js';

/** Sorts the sources into Windows or its disks, dot_scr's files, screensavers and drivers, and plans each. */
export async function planInput(
  input: Input,
  payloadsIn: TreeFilter,
  options: ImportOptions,
  app: App,
): Promise<Plan> {
  const drives = input.sources.filter(hasWindows);
  const checkouts = input.sources.filter(isCheckout);
  const others = input.sources.filter((source) => !drives.includes(source) && !checkouts.includes(source));
  const disks = await findSetupDisks(others, input.name);
  if (isForSaver(options) && (disks || others.length < input.sources.length)) {
    throw new UsageError(
      `--name, --author and --still are for a screensaver, and ${input.name} is something else.`,
    );
  }
  const zips = others.flatMap(payloadsIn);
  const copies = zips.length > 0 ? [await planPayloads(zips, options, app.config)] : [];
  for (const source of checkouts)
    copies.push(await planCheckout(source, checkoutFolder(source)!, options, app.config));
  const trees = others
    .filter(({ file }) => !file || !zips.includes(file))
    .map((source) => ({
      path: source.path,
      members: source.unpacked.filter((member) => !zips.includes(member) && !disks?.holds(source, member)),
    }));

  return withScratch(async (dir) => {
    const { drive, upgrade } = await findWindows({ input, drives, disks, dir }, options, app);
    const all = [...(drive ? [drive] : []), ...drives.slice(1), ...trees];
    const savers = await planTrees(all, options, app.config);
    // A driver that came with a screensaver is no reason to change the owner's image.
    const spare = all
      .filter((_, index) => savers[index]!.outputs.length === 0)
      .flatMap(({ members }) => members);
    const windows = drive
      ? await planWindows(drive, savers[0]!.claimed, input, options, app)
      : (upgrade ?? (await planUpgrade(spare, options, app)));

    const plans = [
      ...(windows ? [windows] : []),
      ...copies,
      ...savers.map((plan): Plan => ({ ...plan, kind: 'screensavers' })),
    ];
    if (plans.every(({ outputs }) => outputs.length === 0))
      throw nothingToImport(
        input,
        savers.flatMap(({ refusals }) => refusals),
      );
    const plan = mergePlans(plans);
    const passedOver = drives.slice(1).map(({ path }) => `Passed over another Windows, in ${path}.`);
    return {
      ...plan,
      found: [...plan.found, ...installerNotes(trees)],
      changes: [...plan.changes, ...passedOver],
    };
  });
}

export function hasWindows({ members }: Pick<Source, 'members'>): boolean {
  return windowsFolders(members).length > 0;
}

export function isCheckout(source: Pick<Source, 'form' | 'members'>): boolean {
  return !hasWindows(source) && checkoutFolder(source) !== undefined;
}
