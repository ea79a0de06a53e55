import type { Module } from '../../plugins/units/validate.js';
import { dosPath } from '../../system/containers/paths.js';
import { withZip } from '../../system/containers/zip.js';
import { layOut } from '../../windows/layout.js';

/** Where Windows looks for a program or library that is named without a folder. */
const SEARCH_PATH = ['', 'WINDOWS/', 'WINDOWS/SYSTEM/'];

/** The modules that a drive with these files could run. `zips` are the paths of its zips, in order. */
export async function presentModules(
  modules: readonly Module[],
  files: ReadonlySet<string>,
  zips: readonly string[],
): Promise<Module[]> {
  const complete = modules.filter((module) => missingFiles(module, files).length === 0);
  const lists = new Map<string, string>();
  for (const { listed } of complete)
    if (listed && !lists.has(listed.file)) lists.set(listed.file, await textOf(dosPath(listed.file), zips));
  return complete.filter(({ listed }) => !listed || lists.get(listed.file)?.includes(listed.as));
}

/** Those of a module's files that the drive lacks. */
export function missingFiles({ requires }: Module, files: ReadonlySet<string>): string[] {
  return requires.filter((file) => !holds(files, dosPath(file)));
}

function holds(files: ReadonlySet<string>, path: string): boolean {
  return (path.includes('/') ? [''] : SEARCH_PATH).some((folder) => files.has(folder + path));
}

/** A file as the last zip that has it would leave it, one letter to a byte. */
async function textOf(path: string, zips: readonly string[]): Promise<string> {
  for (const zip of zips.toReversed()) {
    const bytes = await withZip(zip, async ({ members }) =>
      layOut(members)
        .findLast((member) => member.path === path && !member.isFolder)
        ?.read(),
    );
    if (bytes) return bytes.toString('latin1');
  }
  return '';
}
