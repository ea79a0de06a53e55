import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

/** A draft is the temporary file that new content is written to, before it is renamed into place. */
const DRAFT_ENDING = /\.[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.tmp$/;
/** Drafts are not locked, so a recent one may still be in use. One of this age was left by a killed process. */
export const ABANDONED_AFTER_MS = 60 * 60 * 1000;

/**
 * Replaces a file so that a kill, a power cut or a full disk leaves either the old content or the new.
 * write-file-atomic is not enough: it treats a partial write on a full disk as a success, and does not
 * flush the folder.
 */
export function replaceFile(path: string, content: string, mode = 0o666): Promise<void> {
  return replaceBy(path, (draft) => writeFile(draft, content, { mode, flag: 'wx', flush: true }));
}

/** `write` makes the new file under another name, so that whatever is at `path` survives a failure. */
export async function replaceBy(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = draftOf(path);
  removeOldDrafts(path);
  try {
    await write(draft);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
  await flush(dirname(path));
}

/** A new name beside `path`, under which its next content is written. */
export function draftOf(path: string): string {
  return `${path}.${randomUUID()}.tmp`;
}

export function isDraft(path: string): boolean {
  return DRAFT_ENDING.test(path);
}

function removeOldDrafts(path: string): void {
  try {
    for (const name of readdirSync(dirname(path))) {
      if (!isDraft(name) || name.replace(DRAFT_ENDING, '') !== basename(path)) continue;
      const draft = join(dirname(path), name);
      if (Date.now() - statSync(draft).mtimeMs > ABANDONED_AFTER_MS) rmSync(draft);
    }
  } catch {
    // A failed clean-up must not fail the write. The next write tries it again.
  }
}

/** Waits until a file's content, or a folder's list of names, is on the disk. */
export async function flush(path: string): Promise<void> {
  const handle = await open(path, 'r');
  try {
    await handle.sync();
  } finally {
    await handle.close();
  }
}
