import type { Context } from '../../system/context.js';
import { hashFile, type Zip } from '../../windows/image.js';
import { unpackZip } from '../../windows/payload.js';
import { completeFolder, createDrive } from './folder.js';
import type { Staged } from './stage.js';
import { applyStoredEdits } from './stored-edits.js';

/** Stages a run again from its zips and its stored edits, with no unit, theme or extension. */
export async function restage(
  { dir, recipe, zips, edits }: Pick<Staged, 'dir' | 'recipe' | 'edits'> & { zips: Zip[] },
  { signal }: Context,
): Promise<Pick<Staged, 'dir' | 'recipe'>> {
  const drive = createDrive(dir);
  const payloads = [];
  for (const { name, path } of zips) {
    await unpackZip(path, drive.dir, signal);
    payloads.push({ name, sha256: await hashFile(path) });
  }
  completeFolder(dir, recipe, applyStoredEdits(edits, drive));
  return { dir, recipe: { ...recipe, payloads } };
}
