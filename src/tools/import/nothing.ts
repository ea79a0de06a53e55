import { filesOf } from '../../system/containers/members.js';
import { fileNameOf } from '../../system/containers/paths.js';
import { Failure } from '../../system/errors.js';
import type { Input, Source } from './source.js';

/** The usual names of a setup program. */
export const INSTALLER = /^(\w*SETUP\w*|\w*INSTAL\w*)\.(EXE|COM|BAT)$/;

/** What people bring by mistake, by the name of a file in it. */
const ADVICE: [RegExp, string][] = [
  [
    /^(SVGA256|SNDBLST2|MSADLIB)\.DRV$/,
    'FILE is a driver: import it with its .386 file, after your Windows or together with it',
  ],
  [/^(KRNL386\.EXE|SYSTEM\.INI)$/, 'It has parts of Windows, but no folder with both WIN.COM and SYSTEM.INI'],
  [
    /^((DBL|DRV)SPACE\.\d+|STACVOL\.\w+)$/,
    'FILE is a compressed drive, which only the DOS that made it can read',
  ],
  [INSTALLER, 'FILE is an installer: "dotscr install" with the same path runs it, and imports what it adds'],
  [/\.SC[_$]$/, 'FILE is packed in a way that only its installer knows: give its disks to "dotscr install"'],
  [/\.(ARC|PAK|ZOO|SIT|ACE)$/, 'Unpack FILE, for example with "unar", and import the folder'],
  [
    /\.EXE$/,
    'If FILE is an installer, give it to "dotscr install"; if it is a screensaver, give it the ending .SCR',
  ],
];

/** The one message for an input that gave nothing. `refusals` tell of files that looked like screensavers. */
export function nothingToImport({ name, sources, problems }: Input, refusals: string[]): Failure {
  if (problems[0]) return problems[0].error;
  if (refusals.length > 0) return new Failure(`Cannot import ${name}: ${refusals.slice(0, 5).join(' ')}`);
  const names = sources
    .flatMap(({ unpacked }) => filesOf(unpacked))
    .map(({ spelling }) => fileNameOf(spelling));
  const [advice = ''] = ADVICE.flatMap(([form, text]) => {
    const file = names.find((each) => form.test(each.toUpperCase()));
    return file === undefined ? [] : ` ${text.replace('FILE', () => JSON.stringify(file))}.`;
  });
  return new Failure(
    `Cannot import ${name}: expected Windows 3.1 or its disks, a screensaver or a dot_scr checkout, and found none.${advice}`,
  );
}

/** An installer may hold more than lay open beside it. */
export function installerNotes(sources: Pick<Source, 'path' | 'members'>[]): string[] {
  const source = sources.find(({ members }) =>
    members.some(({ path }) => /^([^/]+\/)?(SETUP|INSTALL)\.EXE$/.test(path)),
  );
  return source
    ? [`${source.path} has an installer. If something is missing, "dotscr install" runs it.`]
    : [];
}
