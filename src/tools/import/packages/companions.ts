import type { Member } from '../../../system/containers/members.js';
import { fileNameOf, folderOf } from '../../../system/containers/paths.js';
import { readProgram } from '../../../windows/program.js';
import { stemOf } from '../saver-names.js';
import type { Tree } from './tree.js';

/** The modules of every Windows 3.1, some of which are in files of other names. */
const BUILT_IN =
  `KERNEL GDI USER KEYBOARD SOUND DISPLAY MOUSE SYSTEM COMM COMMDLG DDEML LZEXPAND MMSYSTEM OLECLI
  OLESVR SHELL TOOLHELP VER WIN87EM`.split(/\s+/);

const LIBRARY = /\.(DLL|DRV|EXE|VBX)$/;

/** A saver's zip must not replace these, whatever its maker packed. */
export const WINDOWS_OWN = /(^|\/)(WIN\.COM|(WIN|SYSTEM|CONTROL|PROGMAN)\.INI)$/;

/** The libraries that a program loads, also through others, each with its path among these files. */
export function librariesOf(
  program: Buffer,
  files: ReadonlyMap<string, Buffer>,
): Map<string, string | undefined> {
  const paths = [...files.keys()].filter((path) => LIBRARY.test(path));
  const libraries = new Map<string, string | undefined>();
  const wanted = new Set(importsOf(program));
  for (const name of wanted) {
    const path = paths.find((each) => stemOf(each) === name);
    libraries.set(name, path);
    for (const next of importsOf(files.get(path ?? ''))) wanted.add(next);
  }
  return libraries;
}

export function missingLibraries(program: Buffer, files: ReadonlyMap<string, Buffer>): string[] {
  return [...librariesOf(program, files)].flatMap(([name, path]) => (path === undefined ? name : []));
}

/** The file that a library of this name has in the image, or else the one that it would usually have. */
export function libraryFile(name: string, image: string[]): string {
  return fileNameOf(image.find((path) => LIBRARY.test(path) && stemOf(path) === name) ?? `${name}.DLL`);
}

/** What a program among many needs: its libraries, the files that it names, and those that share its name. */
export async function companionsOf(program: Member, tree: Tree, more: string[] = []): Promise<Member[]> {
  const folder = folderOf(program.path);
  const places = [folder, ...more, ...tree.searchPath(folder)];
  const find = (name: string): Member | undefined =>
    places.map((place) => tree.get(place + name)).find(Boolean);
  const programs = new Set([program]);
  for (const each of programs) {
    for (const name of importsOf(await each.read())) {
      const library = ['DLL', 'DRV', 'EXE', 'VBX'].map((ending) => find(`${name}.${ending}`)).find(Boolean);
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
      !WINDOWS_OWN.test(path) &&
      !/\.(SCR|AD)$/.test(path) &&
      !(tree.inWindows(path) && /\.(EXE|DRV|386)$/.test(path)),
  );
  return [...new Set([...programs, ...others])].filter((member) => member !== program);
}

function importsOf(bytes: Buffer | undefined): string[] {
  const program = bytes && readProgram(bytes);
  return program?.kind === '16-bit' ? program.imports.filter((name) => !BUILT_IN.includes(name)) : [];
}
