import { filesOf, type Member } from '../../../system/containers/members.js';
import { withZip } from '../../../system/containers/zip.js';
import type { Failure } from '../../../system/errors.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { SYSTEM_INI, WIN_INI, WindowsIni, windowsLines } from '../../../windows/ini.js';
import { layOut, windowsFolders } from '../../../windows/layout.js';
import { filesNamedIn } from '../../../windows/references.js';
import type { ImportJob } from '../job.js';
import type { Branch } from '../tree.js';
import { boots } from './boot.js';
import { UnusableWindows } from './examine.js';
import { type MadeImage, makeImage } from './image.js';
import { hasDrivers, type Supply } from './refit.js';

/** What gathers in a Windows folder over the years, and no run needs. */
const CLUTTER = /^WINDOWS\/(TE?MP\/.|.*\.(TMP|BAK|CHK)$)/;
/** Other programs may use a library in Windows' folders, and all that is in SYSTEM. */
const COMMON = /\.(DLL|VBX|DRV)$|\/SYSTEM\/.*(?<!\.SCR)$/;
/** The sections of INI files that name what Windows loads. */
const LOADED = {
  [SYSTEM_INI]: ['boot', '386Enh', 'drivers', 'mci'],
  [WIN_INI]: ['fonts', 'sounds'],
  'WINDOWS/PROGMAN.INI': ['Groups'],
};

/** Makes the image of the first drive whose Windows works. Returns why none does, if none does. */
export async function importWindows(
  drives: Branch[],
  supply: Supply,
  job: ImportJob,
): Promise<Failure | undefined> {
  let failure: Failure | undefined;
  for (const drive of drives) {
    try {
      await importDrive(drive, supply, job);
    } catch (error) {
      if (!(error instanceof UnusableWindows)) throw error;
      failure ??= error;
      continue;
    }
    const others = drives.filter((other) => other !== drive);
    job.report.changes.push(...others.map(({ path }) => `Passed over another Windows, in ${path}.`));
    return undefined;
  }
  return failure;
}

async function importDrive(source: Branch, supply: Supply, job: ImportJob): Promise<void> {
  const { app, tree, used, options, report } = job;
  const ofSaver = (path: string): boolean => used.has(path) && !(tree.inWindows(path) && COMMON.test(path));
  const drive = layOut(source.members.filter((member) => !ofSaver(tree.pathOf(source, member))));
  const members = await neededOf(drive);
  const made = await makeImage({ input: source.path, members, supply, boot: options.boot !== false }, app);
  report.kind = 'windows';
  if (!(await storeImage(made.content, source.path, job, made.windows.boot !== null))) return;
  const left = filesOf(drive).length - filesOf(members).length;
  report.changes.push(...folderNotes(source.members));
  if (left > 0)
    report.changes.push(`Left out ${left} file${left === 1 ? '' : 's'} that Windows does not need.`);
  report.found.unshift(...made.found);
  reportImage({ ...made, found: [] }, job);
}

export function reportImage({ found, changes, warnings, windows }: MadeImage, { report }: ImportJob): void {
  report.found.push(...found);
  report.changes.push(...changes);
  report.warnings.push(...warnings);
  Object.assign(report, { kind: 'windows', windows });
}

/** The owner's image gives way only to `--force`, or if it does not boot and this one does. */
export async function storeImage(
  content: Buffer,
  input: string,
  job: ImportJob,
  hasBooted = false,
): Promise<boolean> {
  const { draft, options, app, report } = job;
  const old = draft.payloads.fileOf(MAIN_ZIP);
  let isStored = old === undefined || options.force === true || draft.payloads.content(MAIN_ZIP)!.equals(content);
  if (!isStored && options.boot !== false && !((await draft.payloads.read(MAIN_ZIP)) && (await boots(old!, app)))) {
    isStored = hasBooted || (await boots(draft.store.save(content), app));
    if (isStored) report.changes.push('Replaced your image, which does not boot.');
  }
  draft.put(MAIN_ZIP, content, isStored ? 'replace' : 'keep');
  if (!isStored)
    report.changes.push(`Left your image alone. To use the Windows in ${input} instead, give --force.`);
  return isStored;
}

/** Gives the owner's image the drivers in the supply. Returns false if there are none, or no image. */
export async function upgradeImage(supply: Supply, job: ImportJob): Promise<boolean> {
  const { draft } = job;
  const main = draft.payloads.fileOf(MAIN_ZIP);
  if (!main || !hasDrivers(supply)) return false;
  const made = await withZip(main, ({ members }) => {
    const input = draft.pathOf(MAIN_ZIP);
    return makeImage({ input, members: layOut(members), supply, boot: job.options.boot !== false }, job.app);
  });
  const isRefitted = made.refit.changes.length > 0;
  draft.put(MAIN_ZIP, isRefitted ? made.content : draft.payloads.content(MAIN_ZIP)!, 'update');
  const found = ['Found drivers for the Windows that you have.', ...made.found.slice(1)];
  reportImage({ ...made, found, changes: isRefitted ? made.changes : ['It gains nothing by them.'] }, job);
  return true;
}

/** Every run unpacks the whole image. So of a drive it gets Windows' folder, and the files that Windows loads. */
async function neededOf(drive: Member[]): Promise<Member[]> {
  const named = new Set<string>();
  for (const [file, sections] of Object.entries(LOADED)) {
    const member = drive.find(({ path }) => path === file);
    const ini = new WindowsIni(member ? windowsLines(await member.read()) : []);
    const values = sections
      .flatMap((section) => ini.entries(section))
      .map(([, value]) => value.toUpperCase());
    for (const path of values.flatMap(filesNamedIn))
      named.add(path.replace(/^(C:)?\\/, '').replaceAll('\\', '/'));
  }
  return drive.filter(({ path }) => (path.startsWith('WINDOWS/') ? !CLUTTER.test(path) : named.has(path)));
}

function folderNotes(members: Member[]): string[] {
  const [chosen = '', ...others] = windowsFolders(members);
  const notes = ['', 'WINDOWS/'].includes(chosen) ? [] : [`Took ${chosen.slice(0, -1)} as C:\\WINDOWS.`];
  return [...notes, ...others.map((other) => `Passed over another Windows, in ${other.slice(0, -1)}.`)];
}
