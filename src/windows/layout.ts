import { type Contents, filesOf, type Member, writeMembers } from '../system/containers/members.js';
import { fileNameOf, folderOf, isDosName } from '../system/containers/paths.js';
import { refuseZip, withZip } from '../system/containers/zip.js';

/** The files that a zip would put on the drive. It refuses the same zips as `unpackZip`, except for damaged data. */
export function listZip(file: string): Promise<string[]> {
  return withZip(file, async ({ members }) => filesOf(layOut(members)).map(({ path }) => path));
}

/** Unpacks a zip over what `dir` holds, and returns the paths of its files. */
export function unpackZip(file: string, dir: string, signal: AbortSignal): Promise<string[]> {
  const unpack = async ({ members }: Contents): Promise<string[]> => {
    const placed = layOut(members);
    await writeMembers(placed, dir, signal).catch((error) => refuseZip(file, error));
    return filesOf(placed).map(({ path }) => path);
  };
  return withZip(file, unpack, signal);
}

/** Puts members where they belong on drive C:, whatever folder wraps them and whatever the Windows folder is called. */
export function layOut(members: Member[]): Member[] {
  const [windows] = windowsFolders(members);
  if (windows === undefined) return moved(members, wrapperOf(members), '');
  const beside = members.filter(({ path }) => !`${path}/`.startsWith(windows));
  return [
    ...moved(members, windows, 'WINDOWS/'),
    ...moved(beside, folderOf(windows.slice(0, -1)), '').filter(({ path }) => !/^WINDOWS(\/|$)/.test(path)),
  ];
}

/** The folders that hold an installed Windows, the likeliest first, each with its closing slash. */
export function windowsFolders(members: Member[]): string[] {
  const files = new Set(filesOf(members).map(({ path }) => path));
  const usual = (folder: string): boolean => /(^|\/)WINDOWS\/$/.test(folder);
  const rank = (folder: string): number => folder.split('/').length * 2 - Number(usual(folder));
  return [...files]
    .filter((path) => fileNameOf(path) === 'WIN.COM')
    .map(folderOf)
    .filter((folder) => usual(folder) || files.has(`${folder}SYSTEM.INI`))
    .sort()
    .sort((a, b) => rank(a) - rank(b));
}

/** The members below `from`, placed below `to`. */
export function moved(members: Member[], from: string, to: string): Member[] {
  return members
    .filter(({ path }) => path.startsWith(from))
    .map((member) => ({ ...member, path: to + member.path.slice(from.length) }));
}

/** The deepest folder that holds every file. */
export function commonFolder(members: Member[]): string {
  const paths = filesOf(members).map(({ path }) => path);
  let folder = folderOf(paths[0] ?? '');
  for (const path of paths) while (!path.startsWith(folder)) folder = folderOf(folder.slice(0, -1));
  return folder;
}

/**
 * The outer folder to strip from a zip's paths. A single top folder may be the saver's own, as C:\AFTERDRK is, so it
 * is stripped only if it contains WINDOWS or if its name is not an 8.3 name.
 */
function wrapperOf(members: Member[]): string {
  let folder = '';
  let wrapper = '';
  const holdsWindows = (): boolean => members.some(({ path }) => path.startsWith(`${folder}WINDOWS/`));
  for (const name of commonFolder(members).split('/').slice(0, -1)) {
    if (holdsWindows()) break;
    folder += `${name}/`;
    if (!isDosName(name)) wrapper = folder;
  }
  return holdsWindows() ? folder : wrapper;
}
