import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import * as v from 'valibot';
import { Failure, messageOf } from '../../system/errors.js';
import { checked } from '../../system/versioned-file.js';
import { Drive } from '../../windows/drive.js';

/** Relative to the drive. */
const path = v.pipe(
  v.string(),
  v.check((name) => !name.split('/').includes('..')),
);
/** Bytes are stored as Latin-1 strings. */
const edit = v.union([
  v.object({ path, content: v.string() }),
  /** Offsets and new bytes, for a binary file that kept its length. */
  v.object({ path, patches: v.array(v.tuple([v.number(), v.string()])) }),
  v.object({ path, is: v.picklist(['folder', 'removed']) }),
]);
const format = v.object({ version: v.literal(1), edits: v.array(edit) });

/** What staging did to one path of the unpacked zips. A replay applies these, and runs no unit or extension. */
type StoredEdit = v.InferOutput<typeof edit>;

/** Returns a function that lists the paths that have been added, removed or written since this call. */
export function watchDrive({ dir }: Drive): () => string[] {
  const snapshot = (): Map<string, string> =>
    new Map(
      readdirSync(dir, { recursive: true, encoding: 'utf8' }).map((name) => {
        const stats = lstatSync(join(dir, name));
        return [name, stats.isDirectory() ? '' : `${stats.mtimeMs} ${stats.size}`];
      }),
    );
  const before = snapshot();
  return () => {
    const after = snapshot();
    return [...after.keys(), ...before.keys()].filter((name) => before.get(name) !== after.get(name));
  };
}

/**
 * Saves the state of these paths of a staged folder. A `patchable` one is stored as a diff from its original in
 * `source/`.
 */
export function storeEdits(file: string, dir: string, paths: string[], patchable: string[]): void {
  const edits = [...new Set(paths)].sort().map((path): StoredEdit => {
    const [working, backup] = [join(dir, 'c', path), join(dir, 'source', path)];
    if (!existsSync(working)) return { path, is: 'removed' };
    if (lstatSync(working).isDirectory()) return { path, is: 'folder' };
    const bytes = readFileSync(working);
    const original = patchable.includes(path) && existsSync(backup) ? readFileSync(backup) : undefined;
    const patches = original?.length === bytes.length && patchesOf(original, bytes);
    return patches ? { path, patches } : { path, content: bytes.toString('latin1') };
  });
  writeFileSync(file, gzipSync(JSON.stringify({ version: 1, edits })));
}

/** Returns the paths that it edited. */
export function applyStoredEdits(file: string, drive: Drive): string[] {
  return readEdits(file).map((edit) => {
    const target = join(drive.dir, edit.path);
    mkdirSync('is' in edit && edit.is === 'folder' ? target : dirname(target), { recursive: true });
    if ('content' in edit) writeFileSync(target, edit.content, 'latin1');
    else if ('is' in edit && edit.is === 'removed') rmSync(target, { recursive: true, force: true });
    else if ('patches' in edit && existsSync(target)) {
      const bytes = readFileSync(target);
      for (const [at, run] of edit.patches) if (at < bytes.length) bytes.write(run, at, 'latin1');
      writeFileSync(target, bytes);
    }
    return edit.path;
  });
}

function readEdits(file: string): StoredEdit[] {
  try {
    return checked(JSON.parse(gunzipSync(readFileSync(file)).toString()), format).edits;
  } catch (error) {
    throw new Failure(
      `Cannot read ${file} (${messageOf(error)}). Delete it to replay the run from its unit instead.`,
    );
  }
}

function patchesOf(before: Buffer, after: Buffer): [number, string][] {
  const patches: [number, string][] = [];
  for (let at = 0; at < after.length; at++) {
    const start = at;
    while (before[at] !== after[at]) at++;
    if (at > start) patches.push([start, after.toString('latin1', start, at)]);
  }
  return patches;
}
