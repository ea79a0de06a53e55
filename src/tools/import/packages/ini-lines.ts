import { editText } from '../../../steps/stage/edit.js';
import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf, topFolderOf } from '../../../system/containers/paths.js';
import { decodeUnicode, encode1252, firstOutside1252 } from '../../../system/text.js';
import { entryOf, sectionOf, windowsLines } from '../../../windows/ini.js';
import type { Payload } from '../payload.js';
import { containsText, escapeRegExp, type InputTree } from '../tree.js';

/** The sections of WIN.INI and CONTROL.INI that are Windows' own. */
const WINDOWS_SECTIONS =
  /^(windows( help)?|desktop|(mci )?extensions|intl|(printer)?ports|devices|font(s|substitutes)|truetype|sounds|colors|compatibility|embedding|network|drawdib|current|color schemes|custom colors|patterns|mmcpl|installed|screen ?saver|(userinstallable\.)?drivers(\.desc)?|related\.desc)$/i;

export const PASSWORD = /^\s*(password|PWProtected)\s*=/i;

/** Adds the lines of one of Windows' INI files that `wanted` picks, for staging to merge into the image's. */
export async function keepLines(
  payload: Payload,
  ini: Member | undefined,
  wanted: (section: string, line: string) => boolean,
): Promise<void> {
  if (!ini) return;
  const kept: string[] = [];
  let [section, opened] = ['', false];
  for (const line of windowsLines(await ini.read())) {
    if (sectionOf(line) !== undefined) [section, opened] = [sectionOf(line) ?? '', false];
    if (!entryOf(line) || !isPlain(`${section}${line}`) || !wanted(section, line)) continue;
    kept.push(...(opened ? [] : [`[${section}]`]), line);
    opened = true;
  }
  if (kept.length > 0) payload.addLines(fileNameOf(ini.path), encode1252(`${kept.join('\r\n')}\r\n`));
}

/** Keeps the sections of WIN.INI and CONTROL.INI whose names are in this program, except passwords. */
export async function keepSettings(
  payload: Payload,
  program: Buffer,
  folder: string,
  tree: InputTree,
): Promise<void> {
  const judged = new Map<string, boolean>();
  const belongsToSaver = (section: string): boolean =>
    section.length > 2 && !WINDOWS_SECTIONS.test(section) && containsText(program, section);
  for (const name of ['WIN.INI', 'CONTROL.INI']) {
    await keepLines(payload, tree.windowsFile(name, folder), (section, line) => {
      if (!judged.has(section)) judged.set(section, belongsToSaver(section));
      return judged.get(section) === true && !PASSWORD.test(line);
    });
  }
}

/** The paths that a payload's INI files name, as `dosPath` spells them. */
export function pathsIn(payload: Payload): string[] {
  return inisOf(payload)
    .flatMap(([, bytes]) => windowsLines(bytes))
    .flatMap((line) => [...line.matchAll(/\b[a-z]:\\([^\s,;"|~=]+(~\d[^\s,;"|~=]*)*)/gi)])
    .map(([, path = '']) => path.toUpperCase().replaceAll('\\', '/').replace(/\/$/, ''));
}

/** Rewrites the paths in the INI files for a folder that has moved. The old path may be any tail of `from`. */
export function relocate(payload: Payload, from: string, to: string): void {
  const parts = from.split('/').slice(0, -1).map(escapeRegExp);
  if (parts.length === 0) return;
  const tails = parts.map((_, index) => parts.slice(index).join('\\\\'));
  const paths = new RegExp(`\\b[a-z]:\\\\(${tails.join('|')})(?![\\w.-]|~\\d)`, 'gi');
  const now = `C:\\${to.slice(0, -1).replaceAll('/', '\\')}`;
  for (const [path, bytes] of inisOf(payload))
    payload.files.set(path, editText(bytes, [(line) => line?.replace(paths, () => now)]));
}

/** Adds the files and folders that the INI files point to. With `wholeFolders`, a file brings the rest of its folder. */
export async function followPaths(
  payload: Payload,
  from: string,
  tree: InputTree,
  wholeFolders: boolean,
): Promise<Member[]> {
  const root = tree.rootFor(from);
  const members = new Set<Member>();
  for (const path of new Set(pathsIn(payload))) {
    const file = tree.get(root + path);
    const folder = file ? folderOf(file.path) : `${root}${path}/`;
    const all = (wholeFolders || !file) && !tree.isShared(folder) ? tree.below(folder) : [];
    for (const member of file ? [file, ...all] : all) members.add(member);
  }
  for (const member of members) {
    const path = placeOf(member.path, tree);
    if (!payload.files.has(path)) await payload.add(path, member);
  }
  // They may have been on another drive than C:.
  const tops = [...members].map(({ path }) => topFolderOf(placeOf(path, tree)));
  for (const top of new Set(tops)) relocate(payload, top, top);
  return [...members];
}

/** The path that a file of the input had on its drive. */
export function placeOf(path: string, tree: InputTree): string {
  const windows = tree.windowsFor(path);
  if (windows !== undefined && path.startsWith(windows)) return `WINDOWS/${path.slice(windows.length)}`;
  return path.slice(tree.rootFor(path).length);
}

/** The payload's INI files that are text. Some programs keep binary data in a file with that extension. */
function inisOf({ files }: Payload): [string, Buffer][] {
  return [...files].filter(
    ([path, bytes]) =>
      path.endsWith('.INI') &&
      (decodeUnicode(bytes) !== undefined || !bytes.includes(0)) &&
      windowsLines(bytes).every(isPlain),
  );
}

/** Whether a line can be written to an INI file in Windows-1252. */
function isPlain(line: string): boolean {
  return !line.includes('\0') && !line.includes('\x1a') && !firstOutside1252(line);
}
