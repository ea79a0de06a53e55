import { randomUUID } from 'node:crypto';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/**
 * Replaces a file so that a kill, a power cut or a full disk leaves either the old content or the new.
 * write-file-atomic is not enough: it takes a short write on a full disk for a whole one, and does not
 * flush the folder.
 */
export function replaceFile(path: string, content: string, mode = 0o666): Promise<void> {
  return replaceBy(path, (draft) => writeFile(draft, content, { mode, flag: 'wx', flush: true }));
}

/** `write` makes the new file under another name, so that whatever is at `path` survives a failure. */
export async function replaceBy(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await write(draft);
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw error;
  }
  await flush(dirname(path));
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
