import { win32 } from 'node:path';
import { isDosName } from '../paths.js';
import type { PackedHeader } from './expand.js';

/** The file lists of setup programs. `.IN_` is a packed `.INF`. */
export const FILE_LIST = /\.(INF|IN_|LST|MST|STF)$/;

const PACKED_ENDING = /\.([^./\\]{0,2})[_$]$/;
const FILE_NAME = /[\w!#$%&'@^`{}~+-]+\.\w+\$?/g;

/** To guess from, where neither the header nor a file list has the full name. */
const COMMON_ENDINGS =
  `SCR DLL EXE DRV 386 3GR FON HLP WAV MID BMP INI VBX DAT TXT WRI CPL COM ASA IMX AVI FLI`.split(' ');

/** The names of unpacked files that a file list mentions, in capitals. */
export function namesIn(list: Buffer): string[] {
  const names = list.toString('latin1').toUpperCase().match(FILE_NAME) ?? [];
  return names.filter((name) => isDosName(name) && !PACKED_ENDING.test(name));
}

/** The path of a packed file with its real ending, whose last character COMPRESS.EXE has replaced by `_` or `$`. */
export function unpackedPath(
  path: string,
  header: PackedHeader,
  listed: Set<string>,
): { spelling: string; isNameCut: boolean } {
  let isNameCut = false;
  const spelling = path.replace(PACKED_ENDING, (packed, start: string, at: number) => {
    const stem = win32.basename(path.slice(0, at));
    const known =
      header.ending ??
      (header.lastCharacter ? start + header.lastCharacter : likeliestEnding(stem, start, listed));
    // A shorter ending had room for the mark, and lost nothing.
    isNameCut = known === undefined && start.length === 2;
    const ending = known ?? start;
    return ending === '' ? '' : isDosName(`A.${ending}`) ? `.${ending}` : packed;
  });
  return { spelling, isNameCut };
}

function likeliestEnding(stem: string, start: string, listed: Set<string>): string | undefined {
  const guess = COMMON_ENDINGS.find((ending) => ending.slice(0, 2) === start.toUpperCase());
  const possible = [
    guess ?? start,
    start,
    ...[...'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789'].map((last) => start + last),
  ];
  return possible.find((ending) => listed.has(`${stem}.${ending}`.toUpperCase())) ?? guess;
}
