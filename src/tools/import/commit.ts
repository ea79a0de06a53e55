import { hash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Failure, messageOf, UsageError } from '../../system/errors.js';
import { flush } from '../../system/replace-file.js';
import type { Action, Report } from './report.js';

const TEMPORARY = /^\.import-[\w-]+\.tmp$/;
/** A temporary file of this age was left by an import that was killed. */
const ABANDONED_MS = 60_000;

/** A file that an import is going to write. */
export interface Output {
  path: string;
  content: Buffer;
  /** What to do if a different file exists at that path. A file that is replaced or updated gets a backup. */
  ifPresent: 'keep' | 'replace' | 'update';
  /** For a file with secrets. */
  mode?: number;
  /** Set for import's own bookkeeping, which is not reported and needs no backup. */
  isInternal?: true;
}

/** Named after its content, so that no backup ever replaces another. */
export function backupPath(path: string, content: Buffer): string {
  return `${path}.${hash('sha256', content).slice(0, 12)}.old`;
}

/** Writes the outputs, with a backup of each file that changes. `inputs` are never written over. */
export async function commit(
  outputs: Output[],
  inputs: string[],
  signal: AbortSignal,
): Promise<Pick<Report, 'files' | 'backups'>> {
  const result: Pick<Report, 'files' | 'backups'> = { files: [], backups: [] };
  const toWrite: Output[] = [];
  const plan = (output: Output): void => {
    const action = actionFor(output);
    const { path } = output;
    if (action === 'replaced') refuseInput(path, inputs);
    const changes = action === 'replaced' || action === 'updated';
    if (changes && !output.isInternal) {
      const content = readFileSync(path);
      const copy = backupPath(path, content);
      plan({ path: copy, content, ifPresent: 'keep', mode: output.mode });
      result.backups.push({ path, copy });
    }
    // The configuration may be a link into the owner's dotfiles, and should stay one.
    if (changes || action === 'created')
      toWrite.push({ ...output, path: output.mode && changes ? realpathSync(path) : path });
    if (!output.isInternal && !result.files.some((file) => file.path === path))
      result.files.push({ path, action });
  };
  outputs.forEach(plan);
  await writeAll(toWrite, signal);
  return result;
}

function actionFor({ path, content, ifPresent }: Output): Action {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return 'created';
  if (readFileSync(path).equals(content)) return 'unchanged';
  return ({ keep: 'kept', update: 'updated', replace: 'replaced' } as const)[ifPresent];
}

function refuseInput(path: string, inputs: string[]): void {
  if (inputs.some((input) => `${realpathSync(path)}/`.startsWith(`${realpathSync(input)}/`)))
    throw new UsageError(`${path} is part of the input, which is never changed. Move it elsewhere first.`);
}

/**
 * Writes every file under a temporary name, and only then renames them, so a full disk changes nothing. The renames
 * are not atomic as a group: if they are interrupted, the import must be repeated.
 */
async function writeAll(outputs: Output[], signal: AbortSignal): Promise<void> {
  const toWrite = outputs.map((output) => ({
    ...output,
    temporary: join(dirname(output.path), `.import-${randomUUID()}.tmp`),
  }));
  const folders = new Set(toWrite.map(({ path }) => dirname(path)));
  const made: string[] = [];
  let current = '';
  let renamed = 0;
  try {
    for (current of folders) removeAbandoned(current);
    for (const { path, temporary, content, mode } of toWrite) {
      current = path;
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
      made.push(mkdirSync(dirname(path), { recursive: true }) ?? temporary);
      await writeFile(temporary, content, { mode, flag: 'wx', flush: true });
      signal.throwIfAborted();
    }
    for (const { temporary, path } of toWrite) {
      renameSync(temporary, (current = path));
      renamed++;
    }
  } catch (error) {
    const leftovers = renamed === 0 ? made : toWrite.map(({ temporary }) => temporary);
    for (const path of leftovers) rmSync(path, { recursive: true, force: true });
    signal.throwIfAborted();
    const outcome =
      renamed === 0 ? 'Nothing was imported' : 'The import is incomplete: fix that, and repeat it';
    throw new Failure(`Cannot write ${current} (${messageOf(error)}). ${outcome}.`);
  }
  for (const folder of folders) await flush(folder);
}

function removeAbandoned(folder: string): void {
  for (const name of existsSync(folder) ? readdirSync(folder) : []) {
    const path = join(folder, name);
    if (TEMPORARY.test(name) && Date.now() - statSync(path).mtimeMs > ABANDONED_MS) rmSync(path);
  }
}
