import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { loadLibrary, shippedUnits } from '../../plugins/units/library.js';
import { readTrials } from '../../steps/pick/trials.js';
import type { SourceFilter } from '../../system/containers/sources.js';
import { Failure, UsageError } from '../../system/errors.js';
import { withTemporaryLock } from '../../system/lock.js';
import { explainFullDisk, withScratch } from '../../system/scratch.js';
import { MAIN_ZIP } from '../../windows/image.js';
import { windowsFolders } from '../../windows/layout.js';
import { commit } from './commit.js';
import { importCredentials, importPayloads, payloadsIn } from './dot-scr.js';
import { Draft } from './draft.js';
import { type ImportInput, reportCutNames, reportLeftOut, withInput } from './input.js';
import { type ImportJob, type ImportOptions, hasSaverOptions } from './job.js';
import { nothingToImport } from './nothing.js';
import { importPackages } from './packages/packages.js';
import type { Report } from './report.js';
import { type TreeSource, InputTree } from './tree.js';
import { tryUnits } from './trial/units.js';
import { UnusableWindows } from './windows/examine.js';
import { availableFilesOf } from './windows/driver-plan.js';
import { findSetupDisks } from './windows/setup-disks.js';
import { runSetup } from './windows/setup.js';
import { importWindows, upgradeImage } from './windows/windows.js';

/** Reads the input, builds a draft of the payloads and units in a temporary folder, tries them, and then writes them. */
export function importPaths(paths: string[], options: ImportOptions, app: App): Promise<Report> {
  return withJob(options, app, (job) => {
    const keepUnopened: SourceFilter = (source) => {
      const zips = payloadsIn(source, job);
      return zips.some((zip) => zip === source.file) ? source.members : zips;
    };
    return withInput(paths, app.context.signal, (input) => importInput(input, job), keepUnopened);
  });
}

async function importInput(input: ImportInput, job: ImportJob): Promise<Report> {
  const windowsFailure = await fillDraft(input, job);
  const report = await finish(job, input.paths);
  if (report.files.length === 0) throw windowsFailure ?? (await nothingToImport(input, job));
  if (!windowsFailure) return report;
  // The owner has an image already, so an unusable Windows in the input is only a warning.
  if (job.draft.payloads.zips.has(MAIN_ZIP) && !job.options.force) {
    report.warnings.push(`${windowsFailure.message} Your image was left alone.`);
    return report;
  }
  const backups = report.backups.map(({ path, copy }) => ` To get the old ${path} back, rename ${copy}.`);
  throw new Failure(`${windowsFailure.message} Only its screensavers were imported.${backups.join('')}`);
}

/** Starts an import, after waiting for any other to end. Nothing is written unless `work` calls `finish`. */
export function withJob<T>(
  options: ImportOptions,
  app: App,
  work: (job: ImportJob) => Promise<T>,
): Promise<T> {
  const { payloads } = app.config.paths;
  const notice = `Another import is writing to ${payloads}. This one waits for it.`;
  const workIn = (dir: string): Promise<T> =>
    createJob(dir, options, app)
      .then(work)
      // Only `commit` writes to the owner's folders, and it reports its own errors. So a full disk here is the
      // temporary one.
      .catch((error) => Promise.reject(explainFullDisk(error, dir)));
  const wait = { ...app.context, seconds: Infinity, notice };
  return withTemporaryLock(join(payloads, '.import.lock'), () => withScratch(workIn), wait);
}

async function createJob(dir: string, options: ImportOptions, app: App): Promise<ImportJob> {
  const { paths } = app.config;
  const shipped = await shippedUnits();
  return {
    app,
    options,
    dir,
    shipped,
    packages: [...new Set(shipped.flatMap(({ packages = [] }) => packages))],
    library: (await loadLibrary(paths.units)).units,
    records: readTrials(paths.payloads),
    draft: new Draft(dir, paths),
    tree: new InputTree([]),
    report: { found: [], changes: [], warnings: [], units: [], ready: [], notTried: [], notReady: [] },
    used: new Set(),
    origins: new Map(),
    refusals: [],
  };
}

/** Tries the units that the draft affects, and writes it. `inputs` are never written over. */
export async function finish(job: ImportJob, inputs: string[]): Promise<Report> {
  await tryUnits(job);
  const written = await commit([...job.draft.outputs.values()], inputs, job.app.context.signal);
  const { kind = 'screensavers', units, found, changes, warnings, ...rest } = job.report;
  return {
    kind,
    found: [...new Set(found)],
    changes: [...new Set(changes)],
    warnings: [...new Set([...job.refusals, ...warnings])],
    ...(units.length > 0 && { units }),
    ...written,
    ...rest,
  };
}

/** Puts all that the input holds into the draft. Returns the reason if it has a Windows that cannot be used. */
async function fillDraft(input: ImportInput, job: ImportJob): Promise<Failure | undefined> {
  const { sources } = input;
  const { options, draft } = job;
  const isDrive = ({ members }: TreeSource): boolean => windowsFolders(members).length > 0;
  const withoutWindows = sources.filter((source) => !isDrive(source));
  const disks = await findSetupDisks(withoutWindows, input.name);
  if (hasSaverOptions(options) && (disks || sources.some(isDrive)))
    throw new UsageError(
      `--name, --author and --still are for a screensaver, and ${input.name} is something else.`,
    );
  reportLeftOut(input, job.report);

  const zips = sources.flatMap((source) => payloadsIn(source, job));
  const treeSources: TreeSource[] = sources.map((source) => {
    const members = (isDrive(source) ? source.members : source.unpacked).filter(
      (member) =>
        !zips.includes(member) && !zips.some((zip) => zip === source.file) && !disks?.holds(source, member),
    );
    return { ...source, members };
  });
  const available = availableFilesOf(sources.flatMap(({ unpacked }) => unpacked));
  let hasImage = false;
  if (disks && !sources.some(isDrive)) {
    // If the owner has an image, the disks supply drivers for it, and an incomplete set is enough for that.
    if (disks.failure || !options.force) {
      hasImage = await upgradeImage(available, job).catch((error: unknown) =>
        error instanceof UnusableWindows ? false : Promise.reject(error),
      );
    }
    // A disk that is missing is most likely the one that could not be read.
    if (disks.failure && !hasImage) throw input.problems[0]?.error ?? disks.failure;
    if (!disks.failure)
      treeSources.unshift({ path: `${input.name} (as set up)`, members: await runSetup(disks.files, job) });
  }
  job.tree = new InputTree(treeSources);
  reportCutNames(job.tree.files, job.report);

  await importPayloads(zips, job);
  await importCredentials(sources, job);
  await importPackages(job);
  const drives = treeSources.filter(isDrive);
  if (drives.length > 0 && !hasImage) return importWindows(drives, available, job);
  // Drivers that belong to a screensaver's package must not change the owner's image.
  const unused = job.tree.files.filter(({ path }) => !job.used.has(path));
  if (!disks && !draft.touches(MAIN_ZIP)) await upgradeImage(availableFilesOf(unused), job);
  return undefined;
}
