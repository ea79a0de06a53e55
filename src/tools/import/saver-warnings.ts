import type { Config } from '../../config/config.js';
import { filesOf } from '../../system/containers/members.js';
import { isDosName } from '../../system/containers/paths.js';
import { MAIN_ZIP, zipsIn } from '../../windows/image.js';
import { listZip } from '../../windows/payload.js';
import type { Bundle } from './saver-files.js';
import { stemOf } from './saver-names.js';

/** The modules of every Windows 3.1, some of which are in files of other names. */
const BUILT_IN =
  `KERNEL GDI USER KEYBOARD SOUND DISPLAY MOUSE SYSTEM COMM COMMDLG DDEML LZEXPAND MMSYSTEM OLECLI
  OLESVR SHELL TOOLHELP VER WIN87EM`.split(/\s+/);

/** What would keep a saver from working although it has been imported. */
export function saverWarnings({ members, savers }: Bundle, image: string[]): string[] {
  const files = filesOf(members).map(({ path }) => path);
  const libraries = [...files, ...image].filter((path) => /\.(DLL|DRV|EXE|VBX)$/.test(path)).map(stemOf);
  const warnings = savers.flatMap(({ file, program }) => {
    const missing = program.imports.filter((name) => !BUILT_IN.includes(name) && !libraries.includes(name));
    const names = missing.map((name) => `${name}.DLL`).join(' and ');
    return names
      ? `${file} needs ${names}. Put that in a folder with the screensaver, and import the folder with --force.`
      : [];
  });
  const unreachable = files.filter((path) => !path.split('/').every(isDosName));
  if (unreachable.length > 0) {
    const names = unreachable.slice(0, 5).map((path) => JSON.stringify(path));
    warnings.push(
      `DOSBox opens only names of 8.3 characters without accents, so a screensaver cannot ask for ` +
        `${names.join(', ')}${unreachable.length > 5 ? ' and others' : ''}.`,
    );
  }
  return warnings;
}

/** None if there is no readable image, which is reported elsewhere. */
export async function imageFiles({ paths }: Config): Promise<string[]> {
  const main = zipsIn(paths.payloads, false).get(MAIN_ZIP);
  return main === undefined ? [] : listZip(main).catch(() => []);
}
