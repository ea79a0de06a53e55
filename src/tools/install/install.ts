import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { fileNameOf } from '../../system/containers/paths.js';
import { UsageError } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import { findImage, type Image } from '../../windows/image.js';
import { finish, withJob } from '../import/import.js';
import type { ImportJob } from '../import/job.js';
import type { Report } from '../import/report.js';
import { type Input, withInput } from '../import/source.js';
import { disksIn, findInstaller, isProgram } from './disks.js';
import { DriveA } from './drive-a.js';
import { compareDrive, listedPayloads, payloadsOf, prepareDrive } from './drive-c.js';
import { keepDesktop, keepInstalled } from './keep.js';
import { Owner } from './owner.js';
import { requireDisplay, showWindow } from './window.js';

const HOW_TO_END = 'When you are done, leave Windows through File, Exit Windows. Ctrl-F10 frees the mouse.';

export interface InstallOptions {
  program?: string;
  with?: string[];
  yes?: boolean;
  force?: boolean;
  boot?: boolean;
}

interface Visit {
  dir: string;
  image: Image;
  payloads: string[];
  owner: Owner;
  options: InstallOptions;
  job: ImportJob;
}

/** Lets the owner work on a copy of their Windows in a window, and takes in the result. */
export async function install(paths: string[], options: InstallOptions, app: App): Promise<Report> {
  requireDisplay();
  const image = await findImage(app.config.paths, app.context.log);
  if (image.kind === 'demo') {
    throw new UsageError(
      '"dotscr install" needs your own Windows. "dotscr import" makes one of its setup disks.',
    );
  }
  const payloads = await payloadsOf(options.with ?? [], image, app);
  const owner = new Owner();
  return withJob(options, app, (job) =>
    withScratch(async (dir) => {
      const visit = { dir, image, payloads, owner, options, job };
      await (paths.length === 0
        ? openDesktop(visit, app)
        : withInput(paths, app.context.signal, (input) => runInstaller(input, visit, app)));
      return finish(job, paths);
    }),
  ).finally(() => owner.leave());
}

async function runInstaller(
  input: Input,
  { dir, image, payloads, owner, options, job }: Visit,
  app: App,
): Promise<void> {
  const disks = disksIn(input);
  // An unreadable disk should show now, not when the installer asks for it. A file on a disk is the installer's.
  const problem = input.problems.find(
    ({ path }) => !disks.some(({ name, members }) => path.startsWith(`${name}/`) && members.some(isProgram)),
  );
  if (problem) throw problem.error;
  const installer = await findInstaller(disks, options.program, input.name);
  const floppy = new DriveA(join(dir, 'a'), disks, installer.disk);
  await floppy.fill(app.context.signal);
  const before = await prepareDrive(dir, image, payloads, app);

  owner.tell(`Starting A:\\${installer.path.replaceAll('/', '\\')}. ${HOW_TO_END}`);
  const closed = new AbortController();
  await Promise.all([
    showWindow(dir, { installer, label: floppy.label }, app).finally(() => closed.abort()),
    floppy.serve(owner, closed.signal),
  ]);
  await keepInstalled(input.paths[0]!, before, await compareDrive(before), job);
}

async function openDesktop({ dir, image, payloads, owner, options, job }: Visit, app: App): Promise<void> {
  const before = await prepareDrive(dir, image, [...payloads, ...(await listedPayloads(image))], app);
  owner.tell(`Opening the desktop. ${HOW_TO_END}`);
  await showWindow(dir, undefined, app);

  const after = await compareDrive(before);
  const names = [...after.changed, ...after.removed].map(fileNameOf);
  const question = `Keep the changes to ${names.slice(0, 8).join(', ')}${names.length > 8 ? ' and others' : ''}?`;
  if (names.length > 0 && (options.yes || (await owner.agrees(question, app.context.signal)))) {
    return keepDesktop(before, after, job);
  }
  job.report.kind = 'windows';
  job.report.found.push(names.length > 0 ? 'The changes were not kept.' : 'Nothing was changed.');
}
