import type { App } from '../../../pipeline/app.js';
import type { PackageSource } from '../packages/job.js';
import type { ImportOptions, Plan } from '../report.js';
import type { Input, Source } from '../source.js';
import { planUpgrade } from './plan.js';
import type { SetupDisks } from './setup-disks.js';
import { runSetup } from './setup.js';

interface Candidates {
  input: Input;
  /** The sources with an installed Windows. */
  drives: Source[];
  disks: SetupDisks | undefined;
  /** Where Setup may install. */
  dir: string;
}

/**
 * The drive to make an image of: one that is installed, or else what Setup makes of the disks. But if the owner has
 * an image and forces nothing, the disks are first a source of drivers for it, and then a few of them will do.
 */
export async function findWindows(
  { input, drives, disks, dir }: Candidates,
  options: ImportOptions,
  app: App,
): Promise<{ drive?: PackageSource | undefined; upgrade?: Plan }> {
  if (drives[0] || !disks) return { drive: drives[0] };
  if (disks.fault || !options.force) {
    const upgrade = await planUpgrade(
      input.sources.flatMap(({ unpacked }) => unpacked),
      options,
      app,
    );
    if (upgrade && (upgrade.refitted || disks.fault)) return { upgrade };
  }
  // A disk that is missing is most likely the one that could not be read.
  if (disks.fault) throw input.problems[0]?.error ?? disks.fault;
  return { drive: { path: input.name, members: await runSetup(disks.files, dir, app) } };
}
