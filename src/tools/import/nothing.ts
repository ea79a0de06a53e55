import { filesOf } from '../../system/containers/members.js';
import { fileNameOf } from '../../system/containers/paths.js';
import { Failure } from '../../system/errors.js';
import type { Source } from './source.js';

/** What people bring by mistake, by the name of a file in it. */
const ADVICE: [RegExp, string][] = [
  [
    /^(WIN\.CN_|WIN\.SRC|KRNL386\.EX_)$/,
    "These are Windows' setup disks: install Windows in DOSBox, and import the WINDOWS folder",
  ],
  [
    /\.SC[_$]$/,
    "Its screensaver is still packed: run its setup program or Windows' EXPAND.EXE in DOSBox, and import the result",
  ],
  [/^(KRNL386\.EXE|SYSTEM\.INI)$/, 'It has parts of Windows, but no folder with both WIN.COM and SYSTEM.INI'],
  [
    /\.(7Z|ARC|ARJ|GZ|IMA|IMG|ISO|LHA|LZH|RAR|TAR|TGZ|VHD|XZ)$/,
    'Unpack FILE, for example with "7z x", and import the folder',
  ],
  [/\.ZIP$/, 'It holds FILE: import that zip by itself'],
  [
    /\.(AD|ASA|IMX|IMQ|IW)$/,
    'FILE is a module for another screensaver program, which needs a unit (see docs/units.md)',
  ],
  [/^(SETUP|INSTALL)\.EXE$/, 'Run FILE under Windows in DOSBox, and import the files that it installs'],
  [/\.EXE$/, 'If FILE is a screensaver, give it the ending .SCR'],
];

export function nothingToImport({ path, members }: Source): Failure {
  const names = filesOf(members).map(({ spelling }) => fileNameOf(spelling));
  const [advice = ''] = ADVICE.flatMap(([form, text]) => {
    const name = names.find((each) => form.test(each.toUpperCase()));
    return name === undefined ? [] : ` ${text.replace('FILE', () => JSON.stringify(name))}.`;
  });
  return new Failure(
    `Cannot import ${path}: expected an installed Windows 3.1, a .SCR file or a dot_scr checkout, and found none.${advice}`,
  );
}
