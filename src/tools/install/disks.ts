import { extname } from 'node:path';
import { filesOf, type Member, writeMembers } from '../../system/containers/members.js';
import { fileNameOf, folderOf, isDosName, topFolderOf } from '../../system/containers/paths.js';
import type { Source } from '../../system/containers/sources.js';
import { Failure, UsageError } from '../../system/errors.js';
import { commonFolder, moved } from '../../windows/layout.js';
import { readProgram } from '../../windows/program.js';
import type { ImportInput } from '../import/input.js';
import { INSTALLER } from '../import/nothing.js';

const DISK_FOLDER = /^(DIS[CK])?[ _-]?\d+\/$/;

export interface Disk {
  name: string;
  label?: string;
  /** With their paths on drive A:, and still packed, as the installer expects them. */
  members: Member[];
}

export interface Installer {
  /** Its path on drive A:. */
  path: string;
  disk: number;
  /** Its disk's volume label, without the characters that are special on DOSBox's command line. */
  label: string;
  needsWindows: boolean;
}

/** The disks in the order of their names: images, or archives, or folders called DISK1 and so on. */
export function disksIn({ sources }: ImportInput): Disk[] {
  const inside = (source: Source, outer: Source): boolean => source.path.startsWith(`${outer.path}/`);
  const isLeaf = (source: Source): boolean => !sources.some((other) => inside(other, source));
  const isOpened = (member: Member): boolean => sources.some(({ file }) => file === member);
  const isDisk = (source: Source): boolean =>
    source.form === 'disk' ||
    source.members.some((member) => isInstaller(member) && !isOpened(member)) ||
    (source.form === 'files' ? source.members.some(isProgram) : isLeaf(source));
  const candidates = sources.filter(isDisk);
  // An archive on a disk stays packed, since the installer unpacks it.
  const disks = candidates.filter((source) => !candidates.some((outer) => inside(source, outer)));
  return disks.flatMap(split).sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

function isInstaller({ path }: Member): boolean {
  return INSTALLER.test(fileNameOf(path));
}

export function isProgram({ path, isFolder }: Member): boolean {
  return !isFolder && /\.(EXE|COM|BAT)$/.test(path);
}

function split({ path, label, form, members, file }: Source): Disk[] {
  // A single program is the installer itself. So is a self-extracting archive that contains no other installer.
  const lone =
    form === 'files' && members.length === 1 ? members[0] : members.some(isInstaller) ? undefined : file;
  if (lone && isProgram(lone)) {
    const name = isDosName(fileNameOf(lone.path)) ? fileNameOf(lone.path) : `SETUP${extname(lone.path)}`;
    return [{ name: path, members: [{ ...lone, path: name }] }];
  }
  const top = form === 'disk' ? members : moved(members, commonFolder(members), '');
  const folders = [...new Set(filesOf(top).map((member) => topFolderOf(member.path)))];
  const numbered = folders.filter((folder) => DISK_FOLDER.test(folder));
  if (form === 'disk' || numbered.length < 2) return [{ name: path, label, members: top }];
  return numbered.map((folder) => ({
    name: `${path}/${folder.slice(0, -1)}`,
    members: moved(top, folder, ''),
  }));
}

/** Chooses the program that the owner named, or else the only program, or else the likeliest by its name and folder. */
export async function findInstaller(
  disks: Disk[],
  named: string | undefined,
  input: string,
): Promise<Installer> {
  const programs = disks.flatMap(({ members }, disk) =>
    members
      .filter(isProgram)
      // The path goes into a batch file, where % would be replaced.
      .filter(({ path }) => !path.includes('%') && path.split('/').every(isDosName))
      .map((member) => ({ member, disk, name: fileNameOf(member.path) })),
  );
  const rank = ({ member, name }: (typeof programs)[number]): number =>
    folderOf(member.path).split('/').length * 4 + (name === 'SETUP.EXE' ? 0 : name === 'INSTALL.EXE' ? 1 : 2);
  const wanted = named
    ?.toUpperCase()
    .replaceAll('\\', '/')
    .replace(/^(A:)?\//, '');
  const likely = programs.filter(({ member, name }) =>
    wanted
      ? [member.path, name, member.spelling.toUpperCase()].includes(wanted)
      : programs.length === 1 || isInstaller(member),
  );
  const [chosen] = likely.sort((a, b) => rank(a) - rank(b));
  if (!chosen) {
    const names = programs.slice(0, 12).map(({ member }) => member.path);
    if (names.length === 0)
      throw new Failure(
        `Cannot install ${input}: it has no program with an 8.3 name. Is its first disk missing?`,
      );
    throw new UsageError(
      `Cannot tell which program installs ${input}. Give --program one of: ${names.join(', ')}.`,
    );
  }
  const { kind } = readProgram(await chosen.member.read());
  if (kind === '32-bit' || kind === '64-bit') {
    throw new Failure(
      `Cannot install ${input}: ${chosen.name} is a ${kind} program, which Windows 3.1 cannot run.`,
    );
  }
  const label = disks[chosen.disk]!.label?.replace(/[^\w.-]/g, '_').replace(/^-/, '_') || 'DISK1';
  return { path: chosen.member.path, disk: chosen.disk, label, needsWindows: kind === '16-bit' };
}

/**
 * DOSBox cannot change a floppy. So A: holds the files of all the disks at once, and an installer that looks for
 * the next disk finds it. If disks have different files of the same name, the owner must still change disks: this
 * then returns each disk with only those files. Otherwise it returns no disks.
 */
export async function fillDriveA(dir: string, disks: Disk[], signal: AbortSignal): Promise<Disk[]> {
  const all = disks.flatMap(({ members }) => members);
  const first = new Map<string, Member>();
  const clashes = new Set<string>();
  for (const member of filesOf(all)) {
    const other = first.get(member.path);
    if (!other) first.set(member.path, member);
    else if (!(await other.read()).equals(await member.read())) clashes.add(member.path);
  }
  await writeMembers(all.reverse(), dir, signal);
  if (clashes.size === 0) return [];
  return disks.map(({ name, members }) => ({
    name,
    members: members.filter(({ path }) => clashes.has(path)),
  }));
}
