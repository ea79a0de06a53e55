import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf, isDosName } from '../../../system/containers/paths.js';
import type { Job } from '../job.js';
import { parentOf, type Tree, unpackedPath } from '../tree.js';
import { companionsOf, WINDOWS_OWN } from './companions.js';
import { placeOf } from './ini-lines.js';

/** A folder with more files than this is a collection, unless it is the saver's very own. */
const MAX_FILES = 200;

/**
 * A saver's package, by the path that each file gets on drive C:. `others` are the other savers and the files of
 * other packages. Input that has a WINDOWS folder keeps its layout; otherwise the files go into WINDOWS.
 */
export async function packageOf(saver: Member, others: Set<Member>, job: Job): Promise<Map<string, Member>> {
  const { tree, installed } = job;
  const folder = folderOf(saver.path);
  const [isLaidOut, isOnDrive] = [tree.windowsFor(folder) !== undefined, tree.isOnDrive(folder)];
  const files = new Map<string, Member>();
  const add = (members: Member[], from: string): void => {
    for (const member of members) {
      const stays = isLaidOut && tree.windowsFor(member.path) !== undefined;
      const own = stays ? placeOf(member.path, tree) : '';
      const relative = member.path.startsWith(from)
        ? unpackedPath(member.path.slice(from.length))
        : fileNameOf(member.path);
      const path = stays && own.split('/').slice(0, -1).every(isDosName) ? own : `WINDOWS/${relative}`;
      const isTaken = files.has(path) || (member !== saver && others.has(member));
      if (!isTaken && !(folderOf(path) === 'WINDOWS/' && WINDOWS_OWN.test(path))) files.set(path, member);
    }
  };
  const holdsOthers = (each: string): boolean => [...others].some(({ path }) => path.startsWith(each));
  const top = isLaidOut && !isOnDrive ? tree.rootFor(folder) : folder;
  const above = isOnDrive ? [] : foldersAbove(top, tree);

  add([saver], folder);
  if (installed)
    add(
      tree.files.filter(({ path }) => installed.paths.has(path) && !/\.GRP$|PROGMAN\.INI$/.test(path)),
      folder,
    );
  else if (!isOnDrive || !(tree.isShared(top) || holdsOthers(top))) {
    const own = filesIn(
      top,
      tree,
      (sub) => !holdsOthers(sub) || folder.startsWith(sub) || tree.inWindows(sub),
    );
    if (own.length <= MAX_FILES || !(isOnDrive || holdsOthers(top))) add(own, top);
  }
  add(await companionsOf(saver, tree, above), folder);
  // What lies beside the saver's folder or archive belongs to it, up to the first folder that has another saver.
  // A folder or archive with programs in it is another package.
  for (const each of above.filter((outer) => !holdsOthers(outer))) {
    const isData = (sub: string): boolean =>
      !tree.within(sub).some(({ path }) => /\.(EXE|COM|SCR)$/.test(path));
    const beside = filesIn(each, tree, isData);
    if (beside.length <= MAX_FILES)
      add(
        beside.filter((member) => !tree.isContainer(member)),
        each,
      );
  }
  return files;
}

/** The nearest first, as far as the top of a drive or of what the owner named. */
function foldersAbove(folder: string, tree: Tree): string[] {
  const parent = parentOf(folder);
  return parent === '' || tree.isShared(parent) ? [] : [parent, ...foldersAbove(parent, tree)];
}

/** A folder's own files, and then those of the subfolders and containers that are wanted. */
function filesIn(folder: string, tree: Tree, isWanted: (subfolder: string) => boolean): Member[] {
  const groups = new Map<string, Member[]>([[folder, []]]);
  for (const member of tree.within(folder)) {
    const sub = member.path.slice(0, member.path.indexOf('/', folder.length) + 1) || folder;
    if (!groups.get(sub)?.push(member)) groups.set(sub, [member]);
  }
  return [...groups].flatMap(([sub, members]) => (sub === folder || isWanted(sub) ? members : []));
}
