import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, realpathSync, renameSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Failure, messageOf, UsageError } from '../../system/errors.js';
import { flush } from '../../system/replace-file.js';
import { zipsIn } from '../../windows/image.js';
import type { Action, Output } from './report.js';

export interface Decided extends Output {
  action: Action;
}

/** Where a payload goes: onto the zip of that name, in whatever letter case, if there is one. */
export function payloadPath(folder: string, name: string): string {
  return zipsIn(folder, false).get(name.toLowerCase()) ?? join(folder, name);
}

/** Changes a payload. The runs that used it replay only with its old bytes, so those are kept beside it. */
export function updatePayload(path: string, content: Buffer): Output[] {
  const old = readFileSync(path);
  const copy = `${path}.${createHash('sha256').update(old).digest('hex').slice(0, 12)}.old`;
  const update: Output = { path, content, ifPresent: 'update' };
  return old.equals(content) ? [update] : [{ path: copy, content: old, ifPresent: 'keep' }, update];
}

/** Compares each output with what is at its path. Throws if one may not be written. */
export function decide(outputs: Output[], inputs: string[]): Decided[] {
  const refused = outputs.filter((output) => output.ifPresent === 'refuse' && differs(output));
  if (refused.length > 0) {
    const [verb, them] = refused.length > 1 ? ['exist', 'them'] : ['exists', 'it'];
    throw new UsageError(
      `${refused.map(({ path }) => path).join(' and ')} already ${verb}, with other content. ` +
        `Nothing was imported; --force replaces ${them}.`,
    );
  }
  return outputs.map((output) => {
    if (!existsSync(output.path)) return { ...output, action: 'created' };
    if (!differs(output)) return { ...output, action: 'unchanged' };
    if (output.ifPresent === 'keep') return { ...output, action: 'kept' };
    const action = output.ifPresent === 'update' ? 'updated' : 'replaced';
    const holds = (input: string): boolean =>
      `${realpathSync(output.path)}/`.startsWith(`${realpathSync(input)}/`);
    if (action === 'replaced' && inputs.some(holds)) {
      throw new UsageError(
        `${output.path} is part of the input, which is never changed. Move it elsewhere first.`,
      );
    }
    return { ...output, action };
  });
}

export function differs({ path, content }: Pick<Output, 'path' | 'content'>): boolean {
  if (!existsSync(path)) return false;
  return statSync(path).size !== content.length || !readFileSync(path).equals(content);
}

/** Every file is whole on its disk, under a hidden name, before the first one takes its place. */
export async function writeAll(decided: Decided[], signal: AbortSignal): Promise<void> {
  const due = decided
    .filter(({ action }) => action !== 'unchanged' && action !== 'kept')
    // The configuration may be a link into the owner's dotfiles, and should stay one.
    .map((output) => (output.action === 'updated' ? { ...output, path: realpathSync(output.path) } : output))
    .map((output) => ({ ...output, draft: join(dirname(output.path), `.import-${randomUUID()}.tmp`) }));
  const made: string[] = [];
  let current = '';
  try {
    for (const { path, draft, content, mode } of due) {
      current = path;
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error('it is a folder');
      made.push(mkdirSync(dirname(path), { recursive: true }) ?? draft);
      await writeFile(draft, content, { mode, flag: 'wx', flush: true });
      signal.throwIfAborted();
    }
  } catch (error) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    signal.throwIfAborted();
    throw new Failure(`Cannot write ${current} (${messageOf(error)}). Nothing was imported.`);
  }
  for (const { draft, path } of due) renameSync(draft, path);
  for (const folder of new Set(due.map(({ path }) => dirname(path)))) await flush(folder);
}
