import { Failure } from '../../errors.js';
import { MAX_FILE_BYTES } from '../limits.js';
import type { Stored } from '../members.js';
import { fileNameOf, memberPath } from '../paths.js';
import { expand, type PackedHeader } from './expand.js';
import { FILE_LIST, namesIn, unpackedPath } from './names.js';

/** No method but deflate packs tighter. */
const MAX_RATIO = 32;
const MAX_LIST_BYTES = 1 << 20;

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
    // A damaged list is reported by whoever needs the file itself.
    for (const name of await list.read().then(namesIn, () => [])) listed.add(name);
  }
  return new Map([...headers.keys()].map((member) => [member, unpack(member)]));
}

function unpacked(member: Stored, header: PackedHeader, listed: Set<string>, container: string): Stored {
  const size = Math.min(header.size ?? (member.size + 1) * MAX_RATIO, MAX_FILE_BYTES);
  const { spelling, isNameCut } = unpackedPath(member.spelling, header, listed);
  const read = async (): Promise<Buffer> => {
    const content = (header.size ?? 0) <= size && expand(await member.read(), header, size);
    if (content) return content;
    const name = JSON.stringify(fileNameOf(member.spelling));
    throw new Failure(`Cannot unpack ${container}: ${name} is damaged; copy it again.`);
  };
  return { path: memberPath(spelling), spelling, isNameCut, isFolder: false, time: member.time, size, read };
}
