import { filesOf, type Member, memberFrom } from '../../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../../system/containers/paths.js';
import type { Source } from '../../../system/containers/sources.js';
import { Failure } from '../../../system/errors.js';
import { sectionOf, WindowsIni, windowsLines } from '../../../windows/ini.js';
import { TOO_OLD } from './examine.js';

/** The sections of SETUP.INF whose files every installation gets. The printers' disk is not among them. */
const ALWAYS_COPIED = /^(windows(\.system)?|winexec|win\.(shell|other|apps|scrs)|fonts|ttfonts)$/i;
/**
 * A folder with this many of the files that SETUP.INF lists is one of the disks, even if it lacks the disk's tag
 * file.
 */
const MIN_FILES_OF_A_DISK = 5;

export interface SetupDisks {
  /** The files of all the disks, as if in one folder. */
  files: Member[];
  /** Whether a file is on one of the disks. */
  holds(source: Source, member: Member): boolean;
  /** Why Setup cannot be run from them, if it cannot. */
  failure: Failure | undefined;
}

/** Finds Windows' setup disks, whether they are images, folders or archives, or were copied into one folder. */
export async function findSetupDisks(sources: Source[], input: string): Promise<SetupDisks | undefined> {
  const folders = sources.flatMap(foldersOf);
  for (const first of folders) {
    const inf = first.files.has('SETUP.EXE') && first.files.get('SETUP.INF');
    const lines = inf ? windowsLines(await inf.read()) : [];
    const ini = new WindowsIni(lines);
    if (ini.entries('winexec').length === 0) continue;

    const listed = listedFiles(lines);
    const tags = ini.entries('disks').map(([, value]) => value.split(',').at(-1)!.trim().toUpperCase());
    const names = new Set(listed.flatMap(({ name, packed }) => [name, packed]));
    const isDisk = ({ files }: SourceFolder): boolean =>
      [...files.keys()].filter((name) => names.has(name)).length >=
      (tags.some((tag) => files.has(tag)) ? 1 : MIN_FILES_OF_A_DISK);
    const disks = [first, ...folders.filter((folder) => folder !== first && isDisk(folder))];
    const files = new Map(disks.toReversed().flatMap((disk) => [...disk.files]));
    const cause = /^3\.[1-9]/.test(ini.get('data', 'Version') ?? '') ? missingDisks(listed, files) : TOO_OLD;
    // Setup recognises each disk by a tag file, such as DISK2, which copies of the disks often lack.
    for (const tag of tags.filter((each) => /^\w+$/.test(each) && !files.has(each)))
      files.set(tag, memberFrom(tag, Buffer.of(), new Date(0)));
    return {
      files: [...files].map(([path, member]) => ({ ...member, path })),
      holds: containsFile(disks),
      failure: cause ? new Failure(`Cannot import ${input}: ${cause}.`) : undefined,
    };
  }
  return withoutFirstDisk(folders, input);
}

interface SourceFolder {
  source: Source;
  path: string;
  files: Map<string, Member>;
}

interface SetupFile {
  section: string;
  disk: string;
  name: string;
  packed: string;
}

function foldersOf(source: Source): SourceFolder[] {
  const folders = new Map<string, SourceFolder>();
  for (const member of filesOf(source.members)) {
    const path = folderOf(member.path);
    const folder = folders.get(path) ?? { source, path, files: new Map() };
    folders.set(path, folder);
    folder.files.set(fileNameOf(member.path), member);
  }
  return [...folders.values()];
}

/** A file is listed as `2:vga.drv`, and is on disk 2 as `VGA.DR_`. */
function listedFiles(lines: string[]): SetupFile[] {
  let section = '';
  return lines.flatMap((line) => {
    section = sectionOf(line) ?? section;
    const text = line.replace(/;.*/, '').toUpperCase();
    const found = [...text.matchAll(/\b([1-9]):(([\w&-]+\.\w{1,2})\w?)/g)];
    return found.map(([, disk = '', name = '', start]) => ({ section, disk, name, packed: `${start}_` }));
  });
}

function missingDisks(listed: SetupFile[], files: Map<string, Member>): string | undefined {
  const needed = listed.filter(({ section }) => ALWAYS_COPIED.test(section));
  const missing = [...new Set(needed.map(({ disk }) => disk))].sort().filter((number) => {
    const own = needed.filter(({ disk }) => disk === number);
    return own.filter(({ name, packed }) => files.has(name) || files.has(packed)).length < own.length / 2;
  });
  if (missing.length === 0) return undefined;
  const which = missing.length > 1 ? `disks ${missing.join(', ')} are` : `disk ${missing[0]} is`;
  return `Windows' setup ${which} missing; name all the disks in one command`;
}

function withoutFirstDisk(folders: SourceFolder[], input: string): SetupDisks | undefined {
  const marks = ['WIN.CN_', 'PROGMAN.EX_', 'MIDIMAP.CF_'];
  const disks = folders.filter(({ files }) => marks.some((name) => files.has(name)));
  if (disks.length === 0) return undefined;
  const cause =
    "it has some of Windows' setup disks, but disk 1 is missing; name all the disks in one command";
  return { files: [], holds: containsFile(disks), failure: new Failure(`Cannot import ${input}: ${cause}.`) };
}

function containsFile(disks: SourceFolder[]): SetupDisks['holds'] {
  return (source, { path }) => disks.some((disk) => disk.source === source && disk.path === folderOf(path));
}
