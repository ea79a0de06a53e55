import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { chmod, chown, mkdir, rm, truncate, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { editIni, type IniEdit } from '../../config/ini-editor.js';
import { codeOf, Failure, messageOf } from '../../system/errors.js';
import { replaceBy } from '../../system/replace-file.js';

/**
 * After these errors a file cannot be replaced but may still be overwritten, as when a container mounts just that
 * file.
 */
const NOT_REPLACEABLE = ['EBUSY', 'EACCES', 'EPERM', 'EROFS'];

/**
 * Tries a save that changes nothing, so that the owner does not sign in only to find that the token cannot be
 * saved.
 */
export async function checkWritable(file: string): Promise<void> {
  const existed = existsSync(file);
  await saveConfig(file, []);
  if (!existed) await rm(file);
}

/** Edits `dotscr.ini`, and lets only its owner read it. */
export async function saveConfig(file: string, edits: IniEdit[]): Promise<void> {
  const old = existsSync(file) ? readFileSync(file) : undefined;
  const content = editIni(old ?? Buffer.alloc(0), edits);
  try {
    await mkdir(dirname(file), { recursive: true });
    // Replace the target of a symbolic link, so that a link into the owner's dotfiles is kept.
    await replaceBy(old ? realpathSync(file) : file, async (draft) => {
      await writeFile(draft, content, { mode: 0o600, flag: 'wx', flush: true });
      // Otherwise root would lock the bot's own user out of the file.
      if (old && process.getuid?.() === 0) await chown(draft, statSync(file).uid, statSync(file).gid);
    }).catch((error: unknown) => {
      if (!old || !NOT_REPLACEABLE.includes(codeOf(error) ?? '')) throw error;
      return overwrite(file, content, old);
    });
  } catch (error) {
    throw new Failure(`Cannot write ${file} (${messageOf(error)}). It is unchanged.`);
  }
}

async function overwrite(file: string, content: Buffer, old: Buffer): Promise<void> {
  // The file is not truncated first, so that the old content can be written back even on a full disk.
  const write = async (bytes: Buffer): Promise<void> => {
    await writeFile(file, bytes, { flag: 'r+', flush: true });
    await truncate(file, bytes.length);
  };
  await write(content).catch(async (error: unknown) => {
    await write(old);
    throw error;
  });
  // Only the file's owner may do this. `doctor` warns of a file that others can read.
  await chmod(file, 0o600).catch(() => {});
}
