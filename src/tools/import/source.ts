import { closeSync, lstatSync, openSync, readdirSync, readSync, type Stats, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { checkCount, checkSize, type Member } from '../../system/containers/members.js';
import { decodeName, fileNameOf, isLitter, memberPath } from '../../system/containers/paths.js';
import { type Contents, withZip } from '../../system/containers/zip.js';
import { codeOf, Failure, messageOf, UsageError } from '../../system/errors.js';

/** A link could pull in anything on the machine, so only those of a checkout's own files are followed. */
const FOLLOWED = /(^|\/)(PAYLOAD|CONFIG\.PL|[^/]+\.ZIP)$/;

/** A folder, a zip or a lone file, as a list of members. */
export interface Source extends Contents {
  path: string;
  form: 'folder' | 'zip' | 'file';
  /** What was left out of a folder for being neither a file nor a folder. */
  links: string[];
}

export async function withSource<T>(
  path: string,
  signal: AbortSignal,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  const stats = statOf(path);
  if (stats.isFile() && isZip(path)) {
    return withZip(path, (contents) => use({ ...contents, path, form: 'zip', links: [] }), signal);
  }
  let source: Source;
  try {
    source = stats.isDirectory() ? readFolder(path) : readLoneFile(path, stats);
  } catch (error) {
    throw new Failure(`Cannot import ${path}: ${messageOf(error)}.`);
  }
  return use(source);
}

export function fileMember(path: string | Buffer, spelling: string, stats: Stats): Member {
  const read = (): Promise<Buffer> => readFile(path);
  return { path: memberPath(spelling), spelling, isFolder: stats.isDirectory(), time: stats.mtime, read };
}

export function litterNote({ litter }: Source): string[] {
  const names = [
    ...new Set(litter.map((path) => (path.includes('__MACOSX') ? '__MACOSX' : fileNameOf(path)))),
  ];
  const shown = names.slice(0, 4).map((name) => JSON.stringify(name));
  const more = names.length > 4 ? ` and ${names.length - 4} more` : '';
  return names.length > 0 ? [`Left out ${shown.join(', ')}${more}.`] : [];
}

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file or folder' : messageOf(error);
    throw new UsageError(`Cannot import ${path}: ${cause}.`);
  }
}

/** A self-extracting zip is a program with a zip at its end. */
function isZip(path: string): boolean {
  if (/\.zip$/i.test(path)) return true;
  const [head, tail] = [Buffer.alloc(4), Buffer.alloc(2048)];
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, head, 0, head.length, 0);
    readSync(descriptor, tail, 0, tail.length, Math.max(0, statSync(path).size - tail.length));
  } finally {
    closeSync(descriptor);
  }
  return head.includes('PK\x03\x04') || (/\.exe$/i.test(path) && tail.includes('PK\x05\x06'));
}

function readLoneFile(path: string, stats: Stats): Source {
  if (!stats.isFile()) throw new Error('it is neither a file nor a folder');
  checkSize(basename(path), stats.size, stats.size);
  return { path, form: 'file', members: [fileMember(path, basename(path), stats)], litter: [], links: [] };
}

/** Paths stay bytes, since a folder copied from a DOS disk may have names that are not UTF-8. */
function readFolder(path: string): Source {
  const source: Source = { path, form: 'folder', members: [], litter: [], links: [] };
  let total = 0;
  const walk = (dir: Buffer, prefix: string): void => {
    for (const bytes of readdirSync(dir, { encoding: 'buffer' }).sort(Buffer.compare)) {
      const file = Buffer.concat([dir, Buffer.from('/'), bytes]);
      const spelling = prefix + decodeName(bytes);
      const inside = memberPath(spelling);
      if (isLitter(inside)) {
        source.litter.push(inside);
        continue;
      }
      const stats = (FOLLOWED.test(inside) ? statSync : lstatSync)(file, { throwIfNoEntry: false });
      if (!stats?.isFile() && !stats?.isDirectory()) {
        source.links.push(spelling);
        continue;
      }
      checkCount(source.members.push(fileMember(file, spelling, stats)));
      if (stats.isDirectory()) walk(file, `${spelling}/`);
      else checkSize(spelling, stats.size, (total += stats.size));
    }
  };
  walk(Buffer.from(path), '');
  return source;
}
