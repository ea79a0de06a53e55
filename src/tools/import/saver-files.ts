import { filesOf, type Member } from '../../system/containers/members.js';
import { fileNameOf, folderOf, isDosName } from '../../system/containers/paths.js';
import { commonFolder, layOut, moved } from '../../windows/layout.js';
import { companionsOf, WINDOWS_OWN } from './packages/companions.js';
import { placeOf } from './packages/ini-lines.js';
import type { Tree } from './packages/tree.js';
import { claimDosName } from './saver-names.js';
import type { Saver } from './saver.js';

/** A folder with more files than this is taken for a collection, and not for one saver's own. */
const MOST_FILES = 200;

/** Savers that share their data files, and so a payload. */
export interface Bundle {
  /** Their folder in the input. */
  folder: string;
  /** With their paths on drive C:. */
  members: Member[];
  savers: (Saver & { file: string })[];
  changes: string[];
}

/**
 * Input that has a WINDOWS folder is a piece of drive C: and keeps its layout. Otherwise a saver goes into
 * WINDOWS with all that lies beside it, which is where its own instructions would have put it.
 */
export function bundle(members: Member[], savers: Saver[]): Bundle[] {
  const laidOut = layOut(members);
  if (laidOut.some(({ path }) => path.startsWith('WINDOWS/'))) return [finish('', laidOut, savers)];

  const folders = [...new Set(savers.map(({ member }) => folderOf(member.path)))].sort();
  const homeOf = (path: string): string | undefined =>
    folders.findLast((folder) => `${path}/`.startsWith(folder));
  const shared = moved(
    members.filter(({ path }) => homeOf(path) === undefined),
    commonFolder(members),
    'WINDOWS/',
  );
  return folders.map((folder) => {
    const own = moved(
      members.filter(({ path }) => homeOf(path) === folder),
      folder,
      'WINDOWS/',
    );
    const here = savers.filter(({ member }) => folderOf(member.path) === folder);
    return finish(folder, [...filesOf(shared), ...own], here);
  });
}

/** A saver among other programs keeps its place, and takes only its own folder and the files that it needs. */
export async function bundleAlone(saver: Saver, all: Saver[], tree: Tree): Promise<Bundle> {
  const folder = folderOf(saver.member.path);
  const isOwn =
    !tree.isShared(folder) && all.filter(({ member }) => member.path.startsWith(folder)).length === 1;
  const beside = isOwn && folder !== '' && tree.below(folder).length <= MOST_FILES ? tree.below(folder) : [];
  const members = new Set([saver.member, ...beside, ...(await companionsOf(saver.member, tree))]);
  const stays =
    tree.windowsFor(folder) !== undefined && placeOf(folder, tree).split('/').slice(0, -1).every(isDosName);
  const placed = [...members].map((member) => ({
    ...member,
    path:
      !stays && member.path.startsWith(folder)
        ? `WINDOWS/${member.path.slice(folder.length)}`
        : placeOf(member.path, tree),
  }));
  return finish(folder, placed, [saver]);
}

function finish(folder: string, placed: Member[], savers: Saver[]): Bundle {
  const unwanted = placed.filter(({ path }) => folderOf(path) === 'WINDOWS/' && WINDOWS_OWN.test(path));
  const changes = unwanted.map(
    ({ path }) => `Left out ${fileNameOf(path)}, which would replace Windows' own.`,
  );
  const members = placed.filter((member) => !unwanted.includes(member)).map((member) => ({ ...member }));
  const taken = new Set(members.map(({ path }) => fileNameOf(path)));
  const named = savers.flatMap((saver) => {
    const member = members.find(({ spelling }) => spelling === saver.member.spelling);
    if (!member) return [];
    const name = claimDosName(member.path, taken);
    const home = folderOf(member.path).split('/').slice(0, -1).every(isDosName)
      ? folderOf(member.path)
      : 'WINDOWS/';
    if (home + name !== member.path) {
      changes.push(`Stored ${JSON.stringify(member.spelling)} as ${home + name}, a name that DOS can open.`);
    }
    member.path = home + name;
    return { ...saver, file: member.path };
  });
  return { folder, members, savers: named, changes };
}
