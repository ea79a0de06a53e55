import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf, isDosName } from '../../../system/containers/paths.js';
import type { ImportJob } from '../job.js';
import { parentOf, type InputTree, unpackedPath } from '../tree.js';
import { companionsOf, WINDOWS_OWN } from './companions.js';
import { placeOf } from './ini-lines.js';

/** A folder with more files than this is a collection, unless it is the saver's very own. */
const MAX_FILES = 200;
const PROGRAM = /\.(EXE|COM|SCR)$/;

/**
 * A saver's package, by the path that each file gets on drive C:. `others` are the other savers and the files of
 * other packages. Input that has a WINDOWS folder keeps its layout; otherwise the files go into WINDOWS.
 */
export async function packageOf(
  saver: Member,
  others: Set<Member>,
  job: ImportJob,
): Promise<Map<string, Member>> {
  const { tree, installed } = job;
  const folder = folderOf(saver.path);
  const [isLaidOut, isOnDrive] = [tree.windowsFor(folder) !== undefined, tree.isOnDrive(folder)];
  const top = isLaidOut && !isOnDrive ? tree.rootFor(folder) : folder;
  const above = isOnDrive ? [] : foldersAbove(top, tree);
  const holdsOthers = (each: string): boolean => [...others].some(({ path }) => path.startsWith(each));
  // In a collection, a folder or archive with programs in it is another package.
  const isData = (each: string): boolean =>
    !holdsOthers(each) && !tree.within(each).some(({ path }) => PROGRAM.test(path));

  const files = new Map<string, Member>();
  const add = (members: Member[], from: string): void => {
    for (const member of members.filter((each) => !others.has(each))) {
      const path = placeFor(member.path, from, isLaidOut, tree);
      if (!files.has(path) && !(folderOf(path) === 'WINDOWS/' && WINDOWS_OWN.test(path)))
        files.set(path, member);
    }
  };
  add([saver], folder);
  if (installed) {
    const added = tree.files.filter(({ path }) => installed.paths.has(path) && !path.endsWith('.GRP'));
    add(added, folder);
  } else if (!holdsOthers(top) && !isOnDrive) {
    const all = filesIn(top, tree, () => true);
    add(all, top);
  } else if (!isOnDrive || !(tree.isShared(top) || holdsOthers(top))) {
    const own = filesIn(top, tree, (each) => isLaidOut || isData(each));
    if (own.length <= MAX_FILES) add(own, top);
  }
  add(await companionsOf(saver, tree, above), folder);
  // What lies beside the saver's folder or archive belongs to it, up to the first folder that has another saver.
  for (const each of above.filter((outer) => !holdsOthers(outer))) {
    const beside = filesIn(each, tree, isData);
    const plain = beside.length <= MAX_FILES ? beside.filter((member) => !tree.isContainer(member)) : [];
    add(plain, each);
  }
  return files;
}

/** A file keeps its place on a drive if DOS can reach that. Otherwise `from` becomes WINDOWS. */
function placeFor(path: string, from: string, isLaidOut: boolean, tree: InputTree): string {
  const own = isLaidOut && tree.windowsFor(path) !== undefined ? placeOf(path, tree) : undefined;
  if (own?.split('/').slice(0, -1).every(isDosName)) return own;
  return `WINDOWS/${path.startsWith(from) ? unpackedPath(path.slice(from.length)) : fileNameOf(path)}`;
}

/** The nearest first, as far as the top of a drive or of what the owner named. */
function foldersAbove(folder: string, tree: InputTree): string[] {
  const parent = parentOf(folder);
  return parent === '' || tree.isShared(parent) ? [] : [parent, ...foldersAbove(parent, tree)];
}

/** A folder's own files, and then those of the subfolders and containers that are wanted. */
function filesIn(folder: string, tree: InputTree, isWanted: (subfolder: string) => boolean): Member[] {
  const groups = new Map<string, Member[]>([[folder, []]]);
  for (const member of tree.within(folder)) {
    const sub = member.path.slice(0, member.path.indexOf('/', folder.length) + 1) || folder;
    if (!groups.get(sub)?.push(member)) groups.set(sub, [member]);
  }
  return [...groups].flatMap(([sub, members]) => (sub === folder || isWanted(sub) ? members : []));
}
