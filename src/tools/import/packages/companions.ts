import type { Member } from '../../../system/containers/members.js';
import { folderOf } from '../../../system/containers/paths.js';
import { readProgram } from '../../../windows/program.js';
import { stemOf } from './names.js';
import type { InputTree } from '../tree.js';

/** The modules of every Windows 3.1, some of which are in files of other names. */
const BUILT_IN =
  `KERNEL GDI USER KEYBOARD SOUND DISPLAY MOUSE SYSTEM COMM COMMDLG DDEML LZEXPAND MMSYSTEM OLECLI
  OLESVR SHELL TOOLHELP VER WIN87EM`.split(/\s+/);

/** A saver's zip must not replace these, whatever its maker packed. */
export const WINDOWS_OWN = /(^|\/)(WIN\.COM|(WIN|SYSTEM|CONTROL|PROGMAN)\.INI)$/;

/** How many of the libraries that a program imports are not among these files. */
export function countMissingLibraries(program: Buffer, files: ReadonlyMap<string, Buffer>): number {
  const stems = new Set([...files.keys()].map(stemOf));
  return importsOf(program).filter((name) => !stems.has(name)).length;
}

/**
 * A program's libraries, the files that it names, and those that share its name. A trial cannot replace this: it
 * sees only the first seconds, and there may be no Windows yet to run it on.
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
      !WINDOWS_OWN.test(path) &&
      !/\.(SCR|AD)$/.test(path) &&
      !(tree.inWindows(path) && /\.(EXE|DRV|386)$/.test(path)),
  );
  return [...new Set([...programs, ...others])].filter((member) => member !== program);
}

function importsOf(bytes: Buffer): string[] {
  const program = readProgram(bytes);
  return program.kind === '16-bit' ? program.imports.filter((name) => !BUILT_IN.includes(name)) : [];
}
