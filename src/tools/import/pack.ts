import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import type { Member } from '../../system/containers/members.js';

/** A zip whose bytes depend on its members alone, so that importing the same thing twice changes nothing. */
export async function pack(members: Member[]): Promise<Buffer> {
  const zip = new ZipFile();
  const byPath = new Map(members.map((member) => [member.path, member]));
  for (const [path, { isFolder, time, read }] of [...byPath].sort(([a], [b]) => (a < b ? -1 : 1))) {
    // Staging dates folders itself.
    const options = { mtime: asLocal(isFolder ? new Date(0) : time), forceDosTimestamp: true };
    if (isFolder) zip.addEmptyDirectory(path, options);
    else zip.addBuffer(await read(), path, options);
  }
  zip.end();
  return buffer(zip.outputStream);
}

/** yazl writes the host's local time, and staging reads a zip's times as UTC. */
function asLocal(time: Date): Date {
  return new Date(time.toISOString().slice(0, -1));
}
