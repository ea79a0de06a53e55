import { hash } from 'node:crypto';
import { linkSync, lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { TryLater } from '../../system/errors.js';

export interface SiteFile {
  path: string;
  /** A function, so that the pages of a large site are not all in memory at once. */
  content(): Content;
}

/** A poster or a video in the archive. */
export interface MediaFile {
  source: string;
  bytes: number;
}

type Content = string | Buffer | MediaFile;

/** A fixed name, so that the next build removes what a killed one left. */
const TEMP_NAME = '.dotscr-gallery.tmp';
const MEDIA_EXTENSIONS = ['.mp4', '.png'];
const READABLE_BY_ALL = 0o004;
const FILES_PER_YIELD = 200;

export class ArchiveChanged extends TryLater {
  constructor(path: string) {
    super(`${path} changed while the gallery was being written. Run the command again.`);
  }
}

/**
 * Iterates over `items`, and regularly lets the event loop run so that a signal can arrive. The gallery needs this
 * because it uses synchronous file calls, which are much faster for many small files.
 */
export async function* interruptible<T>(items: T[], signal: AbortSignal): AsyncGenerator<T> {
  for (const [index, item] of items.entries()) {
    if (index % FILES_PER_YIELD === 0) await setImmediate();
    signal.throwIfAborted();
    yield item;
  }
}

export function shortHash(content: string | Buffer): string {
  return hash('sha256', content, 'base64url').slice(0, 12);
}

/** A value that tells whether a file has changed: the hash of a page, or the size of a poster or a video. */
export function signatureOf(content: Content): string {
  return isMedia(content) ? String(content.bytes) : shortHash(content);
}

/**
 * The signature of a file on disk. Undefined for a symbolic link or a folder, which the gallery cannot have
 * written.
 */
export function signatureAt(path: string): string | undefined {
  const found = lstatSync(path);
  if (!found.isFile()) return undefined;
  const bySize = found.size === 0 || MEDIA_EXTENSIONS.includes(extname(path));
  return bySize ? String(found.size) : shortHash(readFileSync(path));
}

/** Writes a temporary file and renames it, so that a web server never sends half a file. */
export function writeSiteFile(path: string, content: Content): void {
  const temp = join(dirname(path), TEMP_NAME);
  mkdirSync(dirname(path), { recursive: true });
  // A leftover file may be a hard link to an archived clip, which writing to it would overwrite.
  if (lstatSync(temp, { throwIfNoEntry: false })) rmSync(temp);
  try {
    if (isMedia(content)) linkOrCopy(content.source, temp);
    else writeFileSync(temp, content);
    renameSync(temp, path);
  } catch (error) {
    rmSync(temp, { force: true });
    throw error;
  }
}

/**
 * A hard link takes no space, but has the archived file's permissions. So a file that a web server could not read
 * is copied.
 */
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

function isMedia(content: Content): content is MediaFile {
  return typeof content === 'object' && 'source' in content;
}
