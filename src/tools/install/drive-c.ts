import { hash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { applyEdits } from '../../steps/stage/edit.js';
import { baseEdits } from '../../steps/stage/system-edits.js';
import { readFolder } from '../../system/containers/folder.js';
import { filesOf, type Member, writeMembers } from '../../system/containers/members.js';
import { withZip } from '../../system/containers/zip.js';
import { Failure } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { Drive } from '../../windows/drive.js';
import { setKey } from '../../windows/edits.js';
import { type Image, MAIN_ZIP } from '../../windows/image.js';
import { entryOf, WIN_INI, type WindowsIni } from '../../windows/ini.js';
import { layOut, unpackZip } from '../../windows/layout.js';
import { findRepairs } from '../../windows/repairs.js';
import type { ImportJob } from '../import/job.js';
import { keepLines, PASSWORD } from '../import/packages/ini-lines.js';
import { importPackages } from '../import/packages/packages.js';
import { pack, Payload } from '../import/payload.js';
import { InputTree } from '../import/tree.js';
import { makeImage } from '../import/windows/image.js';
import { reportImage } from '../import/windows/windows.js';

/** A run's time-out of two seconds would hide the installer behind a screensaver. */
const SAVER_TIMEOUT_SECONDS = 3600;

/** Drive C: as it was before the owner worked on it. */
interface DriveBefore {
  drive: Drive;
  hashes: Map<string, string>;
  /** Windows' own INI files, by name. */
  inis: Map<string, WindowsIni>;
  /** The payload that each file came from, for those that are not the image's. */
  payloadOf: Map<string, string>;
}

/** Drive C: after the owner has left Windows. */
interface DriveAfter {
  members: Member[];
  /** The files that are new or changed. */
  changed: Member[];
  removed: string[];
}

/** Unpacks the image and then these payloads. A payload never replaces a file that is already on the drive. */
export async function prepareDrive(image: Image, payloads: string[], job: ImportJob): Promise<DriveBefore> {
  const { dir, app } = job;
  const drive = new Drive(join(dir, 'c'));
  const files = await unpackZip(image.main.path, drive.dir, app.context.signal);
  const awake = {
    name: 'Staging',
    files: { [WIN_INI]: setKey('windows', 'ScreenSaveTimeOut', SAVER_TIMEOUT_SECONDS) },
  };
  await applyEdits(dir, [baseEdits(findRepairs(drive, files)), awake]);
  const payloadOf = new Map<string, string>();
  for (const zip of payloads) {
    await withZip(zip, async ({ members }) => {
      const added = filesOf(layOut(members)).filter(({ path }) => !drive.has(path));
      for (const { path } of added) payloadOf.set(path, zip);
      await writeMembers(added, drive.dir, app.context.signal);
    });
  }
  mkdirSync(drive.path('WINDOWS/TEMP'), { recursive: true });
  const inis = new Map(
    ['WIN.INI', 'SYSTEM.INI', 'CONTROL.INI'].map((name) => [name, drive.ini(`WINDOWS/${name}`)]),
  );
  return { drive, inis, hashes: await hashesOf(membersOf(drive)), payloadOf };
}

export async function compareDrive({ drive, hashes }: DriveBefore): Promise<DriveAfter> {
  const members = membersOf(drive);
  const now = await hashesOf(members);
  return {
    members,
    changed: filesOf(members).filter(({ path }) => now.get(path) !== hashes.get(path)),
    removed: [...hashes.keys()].filter((path) => !now.has(path)),
  };
}

function membersOf({ dir }: Drive): Member[] {
  return readFolder(dir).members.filter(({ path }) => !path.startsWith('WINDOWS/TEMP/'));
}

async function hashesOf(members: Member[]): Promise<Map<string, string>> {
  const hashes = new Map<string, string>();
  for (const { path, read } of filesOf(members)) hashes.set(path, hash('sha256', await read()));
  return hashes;
}

/** Imports the files and the INI lines that an installer added. The image stays as it was. */
export async function keepInstalled(input: string, before: DriveBefore, job: ImportJob): Promise<void> {
  const { members, changed } = await compareDrive(before);
  const drive = { path: input, members };
  const lines = await addedLines(before, changed);
  job.tree = new InputTree([drive]);
  job.installed = { paths: new Set(changed.map((member) => job.tree.pathOf(drive, member))), lines };
  await importPackages(job);
  if (job.draft.outputs.size > 0) return;

  const added = changed.filter(({ path }) => !before.hashes.has(path));
  if (!added.some(({ path }) => !/\.(INI|GRP|PIF)$/.test(path)))
    throw new Failure(`The installer of ${input} added no files, so nothing was imported.`);
  const zip = `INSTALLED-${basename(input).replace(/\.\w+$|[^\w-]/g, '')}.zip`;
  job.draft.put(zip, await pack([...added, ...lines.members()]), 'update');
  job.report.kind = 'payloads';
  job.report.warnings.push(
    `No screensaver is known among the files that the installer added. They are in ${job.draft.pathOf(zip)}, ` +
      "with its lines for Windows' INI files, for a unit of your own (see docs/units.md).",
  );
}

/** The lines that were added to Windows' INI files, such as the `load=` line that starts some savers. */
async function addedLines({ inis }: DriveBefore, changed: Member[]): Promise<Payload> {
  const payload = new Payload();
  for (const [name, old] of inis) {
    const file = changed.find(({ path }) => path === `WINDOWS/${name}`);
    await keepLines(payload, file, (section, line) => {
      // The display driver writes its own section whenever Windows starts.
      if (/\.drv$/i.test(section)) return false;
      const [key = '', value] = entryOf(line) ?? [];
      const isOld = old.entries(section).some((entry) => sameName(entry[0], key) && entry[1] === value);
      return !isOld && !PASSWORD.test(line);
    });
  }
  return payload;
}

/**
 * Puts each changed file back into the zip that it came from, and new ones into the image. It has just run, so it
 * is not booted.
 */
export async function keepDesktop(
  { payloadOf }: DriveBefore,
  after: DriveAfter,
  job: ImportJob,
): Promise<void> {
  const members = after.members.filter(
    ({ path, isFolder }) => !payloadOf.has(path) && (!isFolder || path.startsWith('WINDOWS/')),
  );
  const made = await makeImage({ input: 'the desktop', members, boot: false }, job.app);
  job.draft.put(MAIN_ZIP, made.content, 'update');
  for (const zip of new Set(after.changed.flatMap(({ path }) => payloadOf.get(path) ?? []))) {
    const own = after.changed.filter(({ path }) => payloadOf.get(path) === zip);
    const content = await withZip(zip, ({ members }) => pack([...layOut(members), ...own]));
    job.draft.put(basename(zip), content, 'update');
  }
  reportImage({ ...made, found: ['The changes were kept.'] }, job);
}
