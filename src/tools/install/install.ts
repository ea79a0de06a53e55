import { join } from 'node:path';
import { createInterface } from 'node:readline';
import type { App } from '../../pipeline/app.js';
import { loadLibrary } from '../../plugins/units/library.js';
import { writeMembers } from '../../system/containers/members.js';
import { fileNameOf } from '../../system/containers/paths.js';
import { UsageError } from '../../system/errors.js';
import { sameName, suggest } from '../../system/names.js';
import { findImage, type Image } from '../../windows/image.js';
import { listZip } from '../../windows/layout.js';
import { finish, withJob } from '../import/import.js';
import { type ImportInput, withInput } from '../import/input.js';
import type { ImportJob, ImportOptions } from '../import/job.js';
import type { Report } from '../import/report.js';
import { type Disk, disksIn, fillDriveA, findInstaller, isProgram } from './disks.js';
import { compareDrive, keepDesktop, keepInstalled, prepareDrive } from './drive-c.js';
import { requireDisplay, showWindow } from './window.js';

const HOW_TO_END = 'When you are done, leave Windows through File, Exit Windows. Ctrl-F10 frees the mouse.';

export interface InstallOptions extends Pick<ImportOptions, 'force' | 'boot'> {
  program?: string;
  with?: string[];
  yes?: boolean;
}

/** `payloads` are the zips that go on drive C: beside the image. */
type InstallRequest = InstallOptions & { image: Image; payloads: string[] };

/** Lets the owner work on a copy of their Windows in a window, and imports the result. */
export async function install(paths: string[], options: InstallOptions, app: App): Promise<Report> {
  requireDisplay();
  return withJob(options, app, async (job) => {
    const image = await findImage(app.config.paths, app.context.log);
    if (image.kind === 'demo') {
      throw new UsageError(
        '"dotscr install" needs your own Windows. "dotscr import" makes one of its setup disks.',
      );
    }
    const request = { ...options, image, payloads: await payloadsOf(options.with ?? [], image, app) };
    if (paths.length === 0) await openDesktop(request, job);
    else await withInput(paths, app.context.signal, (input) => runInstaller(input, request, job));
    return finish(job, paths);
  });
}

async function runInstaller(input: ImportInput, request: InstallRequest, job: ImportJob): Promise<void> {
  const { signal } = job.app.context;
  const disks = disksIn(input);
  // Report an unreadable disk now, and not when the installer asks for it. Packed files on a disk are left to the
  // installer.
  const problem = input.problems.find(
    ({ path }) => !disks.some(({ name, members }) => path.startsWith(`${name}/`) && members.some(isProgram)),
  );
  if (problem) throw problem.error;
  const installer = await findInstaller(disks, request.program, input.name);
  const driveA = join(job.dir, 'a');
  const toChange = await fillDriveA(driveA, disks, signal);
  await writeMembers(toChange[installer.disk]?.members ?? [], driveA, signal);
  const before = await prepareDrive(request.image, request.payloads, job);

  printInstruction(`Starting A:\\${installer.path.replaceAll('/', '\\')}. ${HOW_TO_END}`);
  const closed = new AbortController();
  await Promise.all([
    showWindow(job, installer).finally(() => closed.abort()),
    toChange.length > 0 && changeDisks(driveA, toChange, installer.disk, closed.signal),
  ]);
  await keepInstalled(input.paths[0]!, before, job);
}

/** Changes disks whenever the owner asks, until `signal` is aborted. */
async function changeDisks(dir: string, disks: Disk[], current: number, signal: AbortSignal): Promise<void> {
  const prompt = (): string =>
    `Disk ${current + 1} of ${disks.length} is in drive A: (${disks[current]!.name}). ` +
    'Press Enter here for the next, or type a number first.';
  for await (const answer of answersTo(prompt, signal)) {
    const wanted = answer === '' ? (current + 1) % disks.length : Number(answer) - 1;
    if (!disks[wanted]) continue;
    current = wanted;
    await writeMembers(disks[wanted].members, dir, new AbortController().signal);
  }
}

async function openDesktop({ image, payloads, yes }: InstallRequest, job: ImportJob): Promise<void> {
  const before = await prepareDrive(image, [...payloads, ...(await listedPayloads(image))], job);
  printInstruction(`Opening the desktop. ${HOW_TO_END}`);
  await showWindow(job);

  const after = await compareDrive(before);
  const names = [...after.changed.map(({ path }) => path), ...after.removed].map(fileNameOf);
  const question = `Keep the changes to ${names.slice(0, 8).join(', ')}${names.length > 8 ? ' and others' : ''}?`;
  if (names.length > 0 && (yes || (await agrees(question, job.app.context.signal)))) {
    return keepDesktop(before, after, job);
  }
  job.report.kind = 'windows';
  job.report.found.push(names.length > 0 ? 'The changes were not kept.' : 'Nothing was changed.');
}

/** The zips of the units that `--with` names. */
async function payloadsOf(names: string[], image: Image, { config }: App): Promise<string[]> {
  const units = names.length > 0 ? (await loadLibrary(config.paths.units)).units : [];
  const known = units.map(({ name }) => name);
  return names.flatMap((name) => {
    const unit = units.find((each) => sameName(each.name, name));
    if (!unit) throw new UsageError(`--with: there is no unit "${name}". ${suggest(name, known)}`);
    return unit.payload.map((zip) => {
      const path = image.zips.get(zip.toLowerCase());
      if (!path) throw new UsageError(`--with: ${unit.name} needs ${zip}, missing from ${image.folder}.`);
      return path;
    });
  });
}

/** The payloads with a screensaver that Control Panel lists. */
async function listedPayloads({ zips, main }: Image): Promise<string[]> {
  const listed = [];
  for (const zip of [...zips.values()].filter((path) => path !== main.path)) {
    const files = await listZip(zip).catch(() => []);
    if (files.some((path) => /^WINDOWS\/[^/]+\.SCR$/.test(path))) listed.push(zip);
  }
  return listed;
}

/** Asks until the answer is yes or no, so that a stray Enter throws no work away. */
async function agrees(question: string, signal: AbortSignal): Promise<boolean> {
  for await (const answer of answersTo(() => `${question} Answer y or n.`, signal))
    if (/^(y|yes|n|no)$/i.test(answer)) return /^y/i.test(answer);
  signal.throwIfAborted();
  return false;
}

/** Prompts for one line after another, until the input ends or `signal` is aborted. */
async function* answersTo(prompt: () => string, signal: AbortSignal): AsyncGenerator<string> {
  const lines = createInterface({ input: process.stdin, signal });
  try {
    printInstruction(prompt());
    for await (const line of lines) {
      if (signal.aborted) return;
      yield line.trim();
      printInstruction(prompt());
    }
  } finally {
    lines.close();
  }
}

/** Goes to standard error, also under `--json` and `--quiet`. */
function printInstruction(text: string): void {
  process.stderr.write(`${text}\n`);
}
