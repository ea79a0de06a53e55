import { linkSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { ArchiveChanged, type Media } from './clips.js';
import { stampOf } from './stamp.js';

/** A file that the site should have. */
export interface SiteFile {
  path: string;
  /** Names all that the content depends on. While it stays the same, `content` is not called. */
  stamp: string;
  content(): Content;
}

type Content = string | Buffer | Media;

/** One name for all, so that the next build clears what a killed one left. */
const DRAFT = '.dotscr-gallery.tmp';
const MEDIA_ENDINGS = ['.mp4', '.png'];
const READABLE_BY_ALL = 0o004;

/** Enough to know a file again: the hash of a page, and the size of a poster or a clip. */
export function proofOf(content: Content): string {
  return isMedia(content) ? String(content.bytes) : stampOf(content);
}

/** The proof of what is at a path. It is undefined for a link or a folder, which we never make there. */
export function proofAt(path: string): string | undefined {
  const found = lstatSync(path);
  if (!found.isFile()) return undefined;
  const bySize = found.size === 0 || MEDIA_ENDINGS.includes(extname(path));
  return bySize ? String(found.size) : stampOf(readFileSync(path));
}

/** By renaming, so that a web server never sends half a file. */
export function writeSiteFile(path: string, content: Content): void {
  const draft = join(dirname(path), DRAFT);
  mkdirSync(dirname(path), { recursive: true });
  // A draft that was left behind may be a link to an archived clip, which must not be written through.
  if (lstatSync(draft, { throwIfNoEntry: false })) rmSync(draft);
  try {
    if (isMedia(content)) linkOrCopy(content.source, draft);
    else writeFileSync(draft, content);
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

/** A hard link takes no space, but shares its permissions with the archive's file. */
function linkOrCopy(source: string, target: string): void {
  const found = lstatSync(source, { throwIfNoEntry: false });
  if (!found) throw new ArchiveChanged(source);
  try {
    if (found.isFile() && found.mode & READABLE_BY_ALL) return linkSync(source, target);
  } catch {
    // The site is on another file system, or on one without links.
  }
  writeFileSync(target, readFileSync(source));
}

function isMedia(content: Content): content is Media {
  return typeof content === 'object' && 'source' in content;
}
