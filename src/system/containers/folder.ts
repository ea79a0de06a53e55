import { isUtf8 } from 'node:buffer';
import { accessSync, constants, lstatSync, readdirSync, type Stats, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { Budget, MAX_FILE_BYTES } from './limits.js';
import type { Contents, Stored } from './members.js';
import { decodeName, isClutter, memberPath } from './paths.js';

/**
 * A symlink could point anywhere on the machine. Only those that a checkout of the original bot may have are
 * followed.
 */
const FOLLOWED = /(^|\/)(PAYLOAD|CONFIG\.PL|[^/]+\.ZIP)$/;

export function fileMember(file: string | Buffer, spelling: string, stats: Stats): Stored {
  return {
    path: memberPath(spelling),
    spelling,
    isFolder: stats.isDirectory(),
    time: stats.mtime,
    size: stats.isFile() ? stats.size : 0,
    place: { file, offset: 0, whole: true },
    read: () => readFile(file),
  };
}

/** Paths stay bytes, since a folder copied from a DOS disk may have names that are not UTF-8. */
export function readFolder(path: string, budget = new Budget()): Contents {
  const contents: Required<Omit<Contents, 'label'>> = { members: [], clutter: [], links: [], unreadable: [] };
  const walk = (dir: Buffer, prefix: string): void => {
    for (const bytes of readdirSync(dir, { encoding: 'buffer' }).sort(Buffer.compare)) {
      const file = Buffer.concat([dir, Buffer.from('/'), bytes]);
      const spelling = prefix + decodeName(bytes);
      const inside = memberPath(spelling);
      if (isClutter(inside)) {
        contents.clutter.push(inside);
        continue;
      }
      let stats;
      try {
        stats = (FOLLOWED.test(inside) ? statSync : lstatSync)(file, { throwIfNoEntry: false });
        if (stats?.isFile() || stats?.isDirectory()) accessSync(file, constants.R_OK);
      } catch {
        contents.unreadable.push(spelling);
        continue;
      }
      if (!stats?.isFile() && !stats?.isDirectory()) {
        contents.links.push(spelling);
        continue;
      }
      const member = fileMember(isUtf8(file) ? file.toString() : file, spelling, stats);
      // A large file, such as a disk image, is read in place, so only its contents count towards the limits.
      budget.addFile(path, member.size > MAX_FILE_BYTES ? 0 : member.size);
      contents.members.push(member);
      if (member.isFolder) walk(file, `${spelling}/`);
    }
  };
  walk(Buffer.from(path), '');
  return contents;
}
