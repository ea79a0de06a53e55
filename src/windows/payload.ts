import { type Contents, filesOf, writeMembers } from '../system/containers/members.js';
import { refuseZip, withZip } from '../system/containers/zip.js';
import { layOut } from './layout.js';

/** The files that a zip would put on the drive. It refuses all that `unpackZip` would, bar damaged data. */
export function listZip(file: string): Promise<string[]> {
  return withZip(file, async ({ members }) => filesOf(layOut(members)).map(({ path }) => path));
}

/** Unpacks a zip over what `dir` holds, and returns the paths of its files. */
export function unpackZip(file: string, dir: string, signal: AbortSignal): Promise<string[]> {
  const unpack = async ({ members }: Contents): Promise<string[]> => {
    const placed = layOut(members);
    await writeMembers(placed, dir, signal).catch((error) => refuseZip(file, error));
    return filesOf(placed).map(({ path }) => path);
  };
  return withZip(file, unpack, signal);
}
