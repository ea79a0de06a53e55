import { Failure } from '../../errors.js';
import { MAX_FILE_BYTES } from '../limits.js';
import type { Stored } from '../members.js';
import { fileNameOf, isDosName, memberPath } from '../paths.js';
import { expand, packedHeader } from './expand.js';

/** To guess from, where the header does not say what the `_` of a name stands for. */
const ENDINGS =
  `SCR DLL EXE DRV 386 3GR FON HLP WAV MID BMP INI VBX DAT TXT WRI CPL COM ASA IMX AVI FLI`.split(' ');
/** No method but deflate packs tighter. */
const BEST_RATIO = 32;

/** The file that a packed one holds, under its real name. It is unpacked when it is read. */
export function unpacked(member: Stored, head: Buffer, container: string): Stored | undefined {
  const header = packedHeader(head);
  if (!header) return undefined;
  const size = Math.min(header.size ?? (member.size + 1) * BEST_RATIO, MAX_FILE_BYTES);
  const spelling = member.spelling.replace(/\.([^./\\]{0,2})[_$]$/, (packed, start: string) => {
    const guess = ENDINGS.find((each) => each.slice(0, 2) === start.toUpperCase()) ?? start;
    const ending = header.ending ?? (header.lastCharacter ? start + header.lastCharacter : guess);
    return ending === '' ? '' : isDosName(`A.${ending}`) ? `.${ending}` : packed;
  });
  const read = async (): Promise<Buffer> => {
    const content = (header.size ?? 0) <= size && expand(await member.read(), header, size);
    if (content) return content;
    const name = JSON.stringify(fileNameOf(member.spelling));
    throw new Failure(`Cannot unpack ${container}: ${name} is damaged; copy it again.`);
  };
  return { path: memberPath(spelling), spelling, isFolder: false, time: member.time, size, read };
}
