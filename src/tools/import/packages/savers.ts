import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { type OtherFile, type Program, readProgram } from '../../../windows/program.js';
import type { ImportJob } from '../job.js';
import { Payload } from '../payload.js';
import { containerOf, type InputTree } from '../tree.js';
import { storePayload } from '../versions.js';
import { packageOf } from './companions.js';
import { followPaths, keepSettings, pathsIn, relocate } from './ini-lines.js';
import { addUnit, authorOf, claimDosName, nameUnit, unitFile } from './unit.js';

const REFUSALS: Record<OtherFile['kind'], string> = {
  '32-bit': 'is a 32-bit screensaver, for Windows 95 or later, which is not supported',
  '64-bit': 'is a 64-bit screensaver, which is not supported',
  dos: 'is a DOS program, not a Windows screensaver',
  os2: 'is an OS/2 program, not a Windows screensaver',
  packed: 'is packed, and cannot be unpacked; copy it again',
  truncated: 'is truncated; copy it again',
  unknown: 'is not a Windows program',
};

export const ONLY_BLANKS = 'only blanks the screen, so it makes no clip and was skipped';

interface Saver {
  member: Member;
  bytes: Buffer;
  program: Program;
}

/** Gives each 16-bit `.SCR` file that is not part of a known package a unit and a payload. */
export async function importSavers(claimed: Set<Member>, job: ImportJob): Promise<void> {
  const { tree, used, installed } = job;
  const taken = tree.files.filter((member) => claimed.has(member) || used.has(member.path));
  const savers: Saver[] = [];
  for (const member of tree.files.filter((each) => each.path.endsWith('.SCR') && !taken.includes(each))) {
    const bytes = await member.read();
    const program = readProgram(bytes);
    const refusal = refusalOf(member, program);
    // These get no warning on a whole drive: other programs use the extension too, and every Windows has a blank saver.
    const isExpected =
      tree.isShared(containerOf(member.path)) && ['unknown', '16-bit'].includes(program.kind);
    if (!refusal) savers.push({ member, bytes, program: program as Program });
    else if (!isExpected && installed?.paths.has(member.path) !== false)
      job.refusals.push(`${JSON.stringify(member.spelling)} ${refusal}.`);
  }
  const isCopy = (a: Saver, b: Saver): boolean =>
    fileNameOf(a.member.path) === fileNameOf(b.member.path) && a.bytes.equals(b.bytes);
  for (const first of savers) {
    const copies = savers.filter((saver) => isCopy(saver, first));
    if (copies[0] !== first) continue;
    if (installed && !copies.some(({ member }) => installed.paths.has(member.path))) continue;
    const rest = savers.filter((saver) => !copies.includes(saver));
    const others = new Set([...taken, ...rest.map(({ member }) => member)]);
    const packages = [];
    for (const saver of copies) packages.push({ saver, files: await packageOf(saver.member, others, job) });
    const isInstalled = ({ member }: Saver): number => Number(tree.inWindows(member.path));
    const [best] = packages.sort(
      (a, b) => isInstalled(b.saver) - isInstalled(a.saver) || b.files.size - a.files.size,
    );
    for (const { member } of copies) used.add(member.path);
    await addSaver(best!.saver, best!.files, job);
  }
}

function refusalOf({ path }: Member, program: Program | OtherFile): string | undefined {
  if (program.kind !== '16-bit') return REFUSALS[program.kind];
  if (program.isLibrary) return 'is a library, not a program that Windows could start';
  return fileNameOf(path) === 'SCRNSAVE.SCR' || titleOf(program) === 'Blank Screen' ? ONLY_BLANKS : undefined;
}

async function addSaver(
  { member, bytes, program }: Saver,
  files: Map<string, Member>,
  job: ImportJob,
): Promise<void> {
  const { tree, draft, report, options } = job;
  const placed = [...files].find(([, each]) => each === member)![0];
  const file = folderOf(placed) + claimDosName(placed, new Set([...files.keys()].map(fileNameOf)));
  if (file !== placed)
    report.changes.push(`Stored ${JSON.stringify(member.spelling)} as ${file}, a name that DOS can open.`);

  const payload = job.installed?.lines.copy() ?? new Payload();
  for (const [path, each] of files) await payload.add(each === member ? file : path, each);
  await keepSettings(payload, bytes, folderOf(member.path), tree);
  const followed = await followSettings(payload, member, tree);
  for (const { path } of [...files.values(), ...followed]) job.used.add(path);

  const { name, zip } = await nameUnit(member.spelling, bytes, job);
  await storePayload(zip, await payload.zip(), job);
  const sound = hasSound((await draft.payloads.read(zip))!);
  const unit = { name, fullname: titleOf(program) || name, author: authorOf(program.company, options) };
  addUnit(unit, unitFile({ ...unit, zip, file, sound, still: options.still ?? false }), member, job);
  const kind = `a 16-bit screensaver ${sound ? 'with' : 'without'} sound`;
  report.found.push(
    `Found ${JSON.stringify(unit.fullname)} (author: ${unit.author}), ${kind}. Its unit is ${name}.`,
  );
}

/** Adds the files that a saver's settings point to, and corrects those paths for drive C:. Returns the added files. */
async function followSettings(payload: Payload, saver: Member, tree: InputTree): Promise<Member[]> {
  const folder = folderOf(saver.path);
  const windows = tree.windowsFor(folder);
  if (windows !== undefined) {
    const followed = await followPaths(payload, folder, tree, false);
    relocate(payload, windows, 'WINDOWS/');
    return followed.filter(({ path }) => !tree.inWindows(path));
  }
  // Input with no WINDOWS folder was put into WINDOWS, so the settings must name that in place of the old folder.
  const [former] = pathsIn(payload)
    .filter((path) => !fileNameOf(path).includes('.') && !path.startsWith('WINDOWS'))
    .sort();
  if (former) relocate(payload, `${former}/`, 'WINDOWS/');
  return [];
}

/** Whether any file is a sound, or a program that calls on Windows' sound library. */
function hasSound({ files }: Payload): boolean {
  // Visual Basic names a library only in a string, not among the header's imports.
  return [...files].some(
    ([path, bytes]) =>
      /\.(WAV|MID|RMI)$/.test(path) ||
      (readProgram(bytes).kind === '16-bit' && /mmsystem/i.test(bytes.toString('latin1'))),
  );
}

/**
 * The title is what follows `SCRNSAVE :` in the description. A file name there is the linker's default, and not a
 * title.
 */
function titleOf({ description }: Program): string {
  const title = description.replace(/^SCRNSAVE\s*:?\s*/i, '');
  return /^\S+\.(exe|scr)$/i.test(title) ? '' : title;
}
