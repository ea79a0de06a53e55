import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf, isDosName, topFolderOf } from '../../../system/containers/paths.js';
import { readProgram } from '../../../windows/program.js';
import { listOf } from '../input.js';
import type { ImportJob } from '../job.js';
import { type InputTree, parentOf, unpackedPath } from '../tree.js';
import { placeOf } from './ini-lines.js';
import { stemOf } from './unit.js';

/**
 * The system libraries that every Windows 3.1 has, by the names under which programs import them. Some are in files
 * with other names: KERNEL is in KRNL386.EXE, for example.
 */
const BUILT_IN =
  `KERNEL GDI USER KEYBOARD SOUND DISPLAY MOUSE SYSTEM COMM COMMDLG DDEML LZEXPAND MMSYSTEM OLECLI
  OLESVR SHELL TOOLHELP VER WIN87EM`.split(/\s+/);

/** A saver's zip must not replace these, whatever its maker packed. */
export const PROTECTED_FILES = /(^|\/)(WIN\.COM|(WIN|SYSTEM|CONTROL|PROGMAN)\.INI)$/;
/**
 * A folder with more files than this is taken for a collection, unless the saver is directly in it and is the only
 * one.
 */
const MAX_FILES = 200;
/**
 * The limit for files that a package gets only because they are near it. It exists because payloads are held in
 * memory.
 */
const MAX_NEARBY_MIB = 24;
const PROGRAM = /\.(EXE|COM|SCR)$/;

/**
 * The files for a saver's payload, by the path that each gets on drive C:. `others` are the other savers and the files
 * of other packages. Input that has a WINDOWS folder keeps its layout; otherwise the files go into WINDOWS.
 * docs/windows.md#what-import-takes-from-a-folder has the rules, with examples.
 */
export async function packageOf(
  saver: Member,
  others: Set<Member>,
  job: ImportJob,
): Promise<Map<string, Member>> {
  const { tree, installed } = job;
  const folder = folderOf(saver.path);
  const [hasWindowsFolder, isOnInstalledDrive] = [
    tree.windowsFor(folder) !== undefined,
    tree.isOnDrive(folder),
  ];
  const top = hasWindowsFolder && !isOnInstalledDrive ? tree.rootFor(folder) : folder;
  const above = isOnInstalledDrive ? [] : foldersAbove(top, tree);
  const holdsOthers = (each: string): boolean => [...others].some(({ path }) => path.startsWith(each));
  // In a collection, a folder or archive with programs in it is another package.
  const isData = (each: string): boolean =>
    !holdsOthers(each) && !tree.within(each).some(({ path }) => PROGRAM.test(path));

  const files = new Map<string, Member>();
  const add = (members: Member[], from: string): void => {
    for (const member of members.filter((each) => !others.has(each))) {
      const path = placeFor(member.path, from, hasWindowsFolder, tree);
      if (!files.has(path) && !(folderOf(path) === 'WINDOWS/' && PROTECTED_FILES.test(path)))
        files.set(path, member);
    }
  };
  add([saver], folder);
  if (installed) {
    const added = tree.files.filter(({ path }) => installed.paths.has(path) && !path.endsWith('.GRP'));
    add(added, folder);
  } else if (!holdsOthers(top) && !isOnInstalledDrive) {
    const all = filesIn(top, tree, () => true);
    add(all, top);
  } else if (!isOnInstalledDrive || !(tree.isShared(top) || holdsOthers(top))) {
    const own = filesIn(top, tree, (each) => hasWindowsFolder || isData(each));
    if (own.length <= MAX_FILES) add(own, top);
  }
  const companions = await companionsOf(saver, tree, above);
  add(companions, folder);
  // The saver also gets the files in each folder above its own, unless that folder contains another saver.
  for (const each of above.filter((outer) => !holdsOthers(outer))) {
    const beside = filesIn(each, tree, isData);
    const plain = beside.length <= MAX_FILES ? beside.filter((member) => !tree.isContainer(member)) : [];
    add(plain, each);
  }
  const nearby = [...new Set(files.values())].filter((each) => each !== saver && !companions.includes(each));
  const excess = installed ? new Set() : filesOverLimit(nearby, job);
  return new Map([...files].filter(([, member]) => !excess.has(member)));
}

/** The largest files, which must be left out for the rest to fit the size limit. This also names them in the report. */
export function filesOverLimit(nearby: Member[], { report }: ImportJob): Set<Member> {
  let room = MAX_NEARBY_MIB * 2 ** 20;
  const excess = nearby.toSorted((a, b) => a.size - b.size).filter(({ size }) => (room -= size) < 0);
  const names = listOf(excess.map(({ spelling }) => fileNameOf(spelling)).reverse());
  if (excess.length > 0)
    report.changes.push(
      `Left out ${names}: a screensaver takes at most ${MAX_NEARBY_MIB} MiB of the files near it.`,
    );
  return new Set(excess);
}

/**
 * A file keeps its path if the input has a WINDOWS folder and DOS can open that path. Otherwise `from` becomes
 * WINDOWS.
 */
function placeFor(path: string, from: string, hasWindowsFolder: boolean, tree: InputTree): string {
  const own = hasWindowsFolder && tree.windowsFor(path) !== undefined ? placeOf(path, tree) : undefined;
  if (own?.split('/').slice(0, -1).every(isDosName)) return own;
  return `WINDOWS/${path.startsWith(from) ? unpackedPath(path.slice(from.length)) : fileNameOf(path)}`;
}

/** The folders above this one, the nearest first. They end at the path that the owner gave, or below a drive's root. */
function foldersAbove(folder: string, tree: InputTree): string[] {
  const parent = parentOf(folder);
  return parent === '' || tree.isShared(parent) ? [] : [parent, ...foldersAbove(parent, tree)];
}

/** A folder's own files, and then those of the subfolders and containers that are wanted. */
function filesIn(folder: string, tree: InputTree, isWanted: (subfolder: string) => boolean): Member[] {
  const groups = new Map<string, Member[]>([[folder, []]]);
  for (const member of tree.within(folder)) {
    const sub = folder + topFolderOf(member.path.slice(folder.length));
    if (!groups.get(sub)?.push(member)) groups.set(sub, [member]);
  }
  return [...groups].flatMap(([sub, members]) => (sub === folder || isWanted(sub) ? members : []));
}

/** How many of the libraries that a program imports are not among these files. */
export function countMissingLibraries(program: Buffer, files: ReadonlyMap<string, Buffer>): number {
  const stems = new Set([...files.keys()].map(stemOf));
  return importsOf(program).filter((name) => !stems.has(name)).length;
}

/**
 * The libraries that a program imports, the files whose names appear in it, and those with its own base name. A trial
 * cannot replace this search, since it sees only the first seconds, and there may be no Windows yet to run it on.
 */
export async function companionsOf(program: Member, tree: InputTree, more: string[] = []): Promise<Member[]> {
  const folder = folderOf(program.path);
  const places = [folder, ...more, ...tree.searchPath(folder)];
  const find = (name: string): Member | undefined =>
    places.map((place) => tree.get(place + name)).find(Boolean);
  const programs = new Set([program]);
  for (const each of programs) {
    for (const name of importsOf(await each.read())) {
      const library =
        ['DLL', 'DRV', 'EXE', 'VBX'].map((ending) => find(`${name}.${ending}`)).find(Boolean) ??
        tree.files.find(({ path }) => path.endsWith(`/${name}.DLL`));
      if (library) programs.add(library);
    }
  }
  const text = (await program.read()).toString('latin1').toUpperCase();
  const named = [...new Set(text.match(/[\w#$-]{1,8}\.[A-Z\d]{2,3}\b/g))].filter(
    (name) => !BUILT_IN.includes(stemOf(name)),
  );
  const namesakes = tree.files.filter(
    ({ path }) => places.includes(folderOf(path)) && stemOf(path) === stemOf(program.path),
  );
  const others = [...named.flatMap((name) => find(name) ?? []), ...namesakes].filter(
    ({ path }) =>
      !PROTECTED_FILES.test(path) &&
      !/\.(SCR|AD)$/.test(path) &&
      !(tree.inWindows(path) && /\.(EXE|DRV|386)$/.test(path)),
  );
  return [...new Set([...programs, ...others])].filter((member) => member !== program);
}

function importsOf(bytes: Buffer): string[] {
  const program = readProgram(bytes);
  return program.kind === '16-bit' ? program.imports.filter((name) => !BUILT_IN.includes(name)) : [];
}
