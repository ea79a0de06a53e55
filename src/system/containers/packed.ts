import { win32 } from 'node:path';
import { expand, type PackedHeader } from './expand.js';
import { MAX_FILE_BYTES, UnpackFailure } from './limits.js';
import type { Stored } from './members.js';
import { fileNameOf, isDosName, memberPath } from './paths.js';

/** Bounds the unpacked size if the header gives none. Only the deflate method can compress more than this. */
const MAX_RATIO = 32;
const MAX_LIST_BYTES = 1 << 20;
/** The file lists of setup programs. `.IN_` is a packed `.INF`. */
const FILE_LIST = /\.(INF|IN_|LST|MST|STF)$/;
const PACKED_ENDING = /\.([^./\\]{0,2})[_$]$/;
const FILE_NAME = /[\w!#$%&'@^`{}~+-]+\.\w+\$?/g;

/** The extension is guessed from these if neither the header nor a file list gives the full name. */
const COMMON_ENDINGS =
  `SCR DLL EXE DRV 386 3GR FON HLP WAV MID BMP INI VBX DAT TXT WRI CPL COM ASA IMX AVI FLI`.split(' ');

/** For each packed member, the file that it holds, under its real name. That file is unpacked when it is read. */
export async function unpackedFiles(
  members: Stored[],
  headers: Map<Stored, PackedHeader>,
  container: string,
): Promise<Map<Stored, Stored>> {
  const listed = new Set<string>();
  const unpack = (member: Stored): Stored => unpacked(member, headers.get(member)!, listed, container);
  const lists = headers.size > 0 ? members.filter(({ path }) => FILE_LIST.test(path)) : [];
  for (const member of lists) {
    const list = headers.has(member) ? unpack(member) : member;
    if (list.size > MAX_LIST_BYTES) continue;
    // A damaged list is ignored here. The error is reported if the file itself is read later.
    for (const name of await list.read().then(namesIn, () => [])) listed.add(name);
  }
  return new Map([...headers.keys()].map((member) => [member, unpack(member)]));
}

function unpacked(member: Stored, header: PackedHeader, listed: Set<string>, container: string): Stored {
  const size = Math.min(header.size ?? (member.size + 1) * MAX_RATIO, MAX_FILE_BYTES);
  const { spelling, isNameCut } = restoreEnding(member.spelling, header, listed);
  const read = async (): Promise<Buffer> => {
    const content = (header.size ?? 0) <= size && expand(await member.read(), header, size);
    if (content) return content;
    const name = JSON.stringify(fileNameOf(member.spelling));
    throw new UnpackFailure(container, `${name} is damaged; copy it again`);
  };
  return { path: memberPath(spelling), spelling, isNameCut, isFolder: false, time: member.time, size, read };
}

/** The names of unpacked files that a file list mentions, in capitals. */
function namesIn(list: Buffer): string[] {
  const names = list.toString('latin1').toUpperCase().match(FILE_NAME) ?? [];
  return names.filter((name) => isDosName(name) && !PACKED_ENDING.test(name));
}

/**
 * The path of a packed file with its real extension, whose last character COMPRESS.EXE has replaced by `_` or
 * `$`.
 */
function restoreEnding(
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
    // An extension of one or two characters has the `_` or `$` appended, so it has lost nothing.
    isNameCut = known === undefined && start.length === 2;
    const ending = known ?? start;
    return ending === '' ? '' : isDosName(`A.${ending}`) ? `.${ending}` : packed;
  });
  return { spelling, isNameCut };
}

function likeliestEnding(stem: string, start: string, listed: Set<string>): string | undefined {
  const guess = COMMON_ENDINGS.find((ending) => ending.slice(0, 2) === start.toUpperCase());
  const completed = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789'].map((last) => start + last);
  const possible = [guess ?? start, start, ...completed];
  return possible.find((ending) => listed.has(`${stem}.${ending}`.toUpperCase())) ?? guess;
}
