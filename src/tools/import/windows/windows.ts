import { filesOf, type Member } from '../../../system/containers/members.js';
import { withZip } from '../../../system/containers/zip.js';
import type { Failure } from '../../../system/errors.js';
import { MAIN_ZIP } from '../../../windows/image.js';
import { SYSTEM_INI, WIN_INI, WindowsIni, windowsLines } from '../../../windows/ini.js';
import { layOut, windowsFolders } from '../../../windows/layout.js';
import { filesNamedIn } from '../../../windows/references.js';
import type { ImportJob } from '../job.js';
import type { TreeSource } from '../tree.js';
import { boots } from './boot.js';
import { UnusableWindows } from './examine.js';
import { type MadeImage, makeImage } from './image.js';
import { hasDrivers, type AvailableFiles } from './driver-plan.js';

/** Temporary files and backups, which no run needs. */
const CLUTTER = /^WINDOWS\/(TE?MP\/.|.*\.(TMP|BAK|CHK)$)/;
/** Files that stay in the image even if a saver's payload has them, since other programs may use them too. */
const COMMON = /\.(DLL|VBX|DRV)$|\/SYSTEM\/.*(?<!\.SCR)$/;
/** The sections of INI files that name what Windows loads. */
const LOADED = {
  [SYSTEM_INI]: ['boot', '386Enh', 'drivers', 'mci'],
  [WIN_INI]: ['fonts', 'sounds'],
  'WINDOWS/PROGMAN.INI': ['Groups'],
};

/** Makes the image of the first drive whose Windows works. If none works, returns the first one's failure. */
export async function importWindows(
  drives: TreeSource[],
  available: AvailableFiles,
  job: ImportJob,
): Promise<Failure | undefined> {
  let failure: Failure | undefined;
  for (const drive of drives) {
    try {
      await importDrive(drive, available, job);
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

async function importDrive(source: TreeSource, available: AvailableFiles, job: ImportJob): Promise<void> {
  const { app, tree, used, options, report } = job;
  const ofSaver = (path: string): boolean => used.has(path) && !(tree.inWindows(path) && COMMON.test(path));
  const drive = layOut(source.members.filter((member) => !ofSaver(tree.pathOf(source, member))));
  const members = await filesWindowsNeeds(drive);
  const made = await makeImage({ input: source.path, members, available, boot: options.boot !== false }, app);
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

/**
 * Replaces the owner's image only with `--force`, or if it does not boot and this one does. Returns whether it was
 * stored.
 */
export async function storeImage(
  content: Buffer,
  input: string,
  job: ImportJob,
  hasBooted = false,
): Promise<boolean> {
  const { draft, options, app, report } = job;
  const old = draft.payloads.fileOf(MAIN_ZIP);
  let isStored =
    old === undefined || options.force === true || draft.payloads.content(MAIN_ZIP)!.equals(content);
  if (
    !isStored &&
    options.boot !== false &&
    !((await draft.payloads.read(MAIN_ZIP)) && (await boots(old!, app)))
  ) {
    isStored = hasBooted || (await boots(draft.store.save(content), app));
    if (isStored) report.changes.push('Replaced your image, which does not boot.');
  }
  draft.put(MAIN_ZIP, content, isStored ? 'replace' : 'keep');
  if (!isStored)
    report.changes.push(`Left your image alone. To use the Windows in ${input} instead, give --force.`);
  return isStored;
}

/** Gives the owner's image the available drivers. Returns false if there are none, or no image. */
export async function upgradeImage(available: AvailableFiles, job: ImportJob): Promise<boolean> {
  const { draft } = job;
  const main = draft.payloads.fileOf(MAIN_ZIP);
  if (!main || !hasDrivers(available)) return false;
  const made = await withZip(main, ({ members }) => {
    const input = draft.pathOf(MAIN_ZIP);
    return makeImage(
      { input, members: layOut(members), available, boot: job.options.boot !== false },
      job.app,
    );
  });
  const hasNewDrivers = made.plan.changes.length > 0;
  draft.put(MAIN_ZIP, hasNewDrivers ? made.content : draft.payloads.content(MAIN_ZIP)!, 'update');
  const found = ['Found drivers for the Windows that you have.', ...made.found.slice(1)];
  reportImage({ ...made, found, changes: hasNewDrivers ? made.changes : ['It gains nothing by them.'] }, job);
  return true;
}

/** Every run unpacks the whole image, so it gets only Windows' folder and the files elsewhere that Windows loads. */
async function filesWindowsNeeds(drive: Member[]): Promise<Member[]> {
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
