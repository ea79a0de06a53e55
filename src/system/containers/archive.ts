import type { Budget } from './limits.js';
import { bytesOf, type Contents, type Stored } from './members.js';
import { fileNameOf, isClutter, memberPath } from './paths.js';
import { type ContainerFile, damaged, type ListedEntry } from './readers/reader.js';
import { sevenZip } from './readers/seven-zip.js';
import { unar } from './readers/unar.js';
import { spool } from './spool.js';

/** These formats hold one stream, and give its length at the end or not at all. */
const STREAMS = ['gzip', 'bzip2', 'xz'];
const UNDATED = new Date('1993-01-01T00:00:00Z');

/** Unpacks a container into the one file `into`, with its members one after another. */
export async function unpackArchive(
  archive: ContainerFile,
  shownAs: string,
  into: string,
  budget: Budget,
): Promise<Contents> {
  const reader = archive.format === 'rar' ? unar : sevenZip;
  const { entries, label } = await reader.list(archive);
  const isStream = STREAMS.includes(archive.format);
  if (!isStream) for (const { size } of entries) budget.addFile(shownAs, size);
  const expected = isStream ? budget.maxNextFileBytes : entries.reduce((sum, { size }) => sum + size, 0);

  let received = 0;
  await spool(into, (write) =>
    reader.print(archive, (chunk) => {
      if ((received += chunk.length) <= expected) return write(chunk);
      if (isStream) budget.addFile(shownAs, received);
      throw new Error(damaged(archive.format));
    }),
  );
  if (isStream) budget.addFile(shownAs, received);
  else if (received !== expected) throw new Error(damaged(archive.format));

  const contents: Contents = { members: [], clutter: [], links: [], label };
  let offset = 0;
  for (const entry of entries) {
    const member = memberOf(isStream ? { ...entry, size: received } : entry, shownAs, { file: into, offset });
    offset += member.size;
    if (isClutter(member.path)) contents.clutter.push(member.path);
    else if (entry.kind === 'link') contents.links.push(member.spelling);
    else if (member.path !== '' && entry.kind !== 'gap') contents.members.push(member);
  }
  return contents;
}

function memberOf(
  { name, kind, size, modified }: ListedEntry,
  shownAs: string,
  place: Stored['place'],
): Stored {
  const spelling = name ?? fileNameOf(shownAs).replace(/(?<=.)\.\w*$/, '');
  const time = new Date(`${modified?.slice(0, 19).replace(' ', 'T')}Z`);
  const member: Stored = {
    path: memberPath(spelling),
    spelling,
    isFolder: kind === 'folder',
    time: Number.isNaN(time.getTime()) ? UNDATED : time,
    size,
    place,
    read: () => bytesOf(member, 0, size),
  };
  return member;
}
