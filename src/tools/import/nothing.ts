import { fileNameOf } from '../../system/containers/paths.js';
import { Failure } from '../../system/errors.js';
import { type OtherFile, type Program, readProgram } from '../../windows/program.js';
import type { ImportInput } from './input.js';
import type { ImportJob } from './job.js';
import { otherWindowsIn } from './windows/examine.js';

/** The usual names of a setup program, but not of one that uninstalls. */
export const INSTALLER = /^(?!UN|DE)(\w*SETUP\w*|\w*INSTAL\w*)\.(EXE|COM|BAT)$/;
const MAX_REFUSALS = 5;
const INSTALL = '"dotscr install" with the same path runs it in a window, once you have imported Windows';
/** `dotscr install` needs --program for an installer that does not have one of those names. */
const IF_INSTALLER = `if it is an installer, ${INSTALL}; add --program FILE`;

/** Advice for input that cannot be imported, by a file's name and, for a program, its kind. The first match counts. */
const ADVICE: [RegExp, string, (Program | OtherFile)['kind'][]?][] = [
  [
    /^(SVGA256|SNDBLST2|MSADLIB)\.DRV$/,
    'FILE is a driver: import it with its .386 file, after your Windows or together with it',
  ],
  [/^(KRNL386\.EXE|SYSTEM\.INI)$/, 'It has parts of Windows, but no folder with both WIN.COM and SYSTEM.INI'],
  [
    /^((DBL|DRV)SPACE\.\d+|STACVOL\.\w+)$/,
    'FILE is a compressed drive, which only the DOS that made it can read',
  ],
  [INSTALLER, 'FILE is an installer for Windows 95 or later, which is not supported', ['32-bit', '64-bit']],
  [INSTALLER, `FILE is an installer: ${INSTALL}`],
  [
    /\.SC[_$]$/,
    'FILE is packed in a way that only its installer knows: give all its disks to "dotscr install"',
  ],
  [/\.(ARC|PAK|ZOO|SIT|ACE)$/, 'Unpack FILE, for example with "unar", and import the folder'],
  [
    /\.EXE$/,
    `FILE is a program for Windows 3.1. If it is a screensaver, give it the extension .SCR; ${IF_INSTALLER}`,
    ['16-bit'],
  ],
  [/\.EXE$/, 'FILE is a program for Windows 95 or later, which is not supported', ['32-bit', '64-bit']],
  [/\.EXE$/, `FILE is a DOS program. Screensavers for DOS are not supported; ${IF_INSTALLER}`, ['dos']],
  [/\.(BMP|RLE|PNG|JPE?G|GIF)$/, 'FILE is a picture. To use it as a wallpaper, copy it into THEMES'],
];

/** The error for an input in which nothing could be imported, with the most useful advice that applies. */
export async function nothingToImport(
  { name, sources, problems }: ImportInput,
  { app, tree, refusals }: ImportJob,
): Promise<Failure> {
  const refuse = (cause: string): Failure => new Failure(`Cannot import ${name}: ${cause}`);
  const otherWindows = otherWindowsIn(sources.flatMap(({ members }) => members.map(({ path }) => path)));
  if (otherWindows) return refuse(`${otherWindows}. It gave no screensaver that makes a clip.`);
  if (problems[0]) return problems[0].error;
  if (refusals.length > 0) return refuse(refusals.slice(0, MAX_REFUSALS).join(' '));

  const expected = 'expected Windows 3.1 or its disks, a screensaver or a dot_scr checkout, and found none.';
  const fill = (text: string, spelling: string): string =>
    text.replace(/FILE|THEMES/g, (word) =>
      word === 'FILE' ? JSON.stringify(fileNameOf(spelling)) : app.config.paths.themes,
    );
  for (const [form, text, kinds] of ADVICE) {
    for (const { path, spelling, read } of tree.files) {
      if (form.test(fileNameOf(path)) && (!kinds || kinds.includes(readProgram(await read()).kind)))
        return refuse(`${expected} ${fill(text, spelling)}.`);
    }
  }
  return refuse(expected);
}
