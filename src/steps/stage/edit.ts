import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { UnitInstance } from '../../plugins/units/unit.js';
import { dosPath } from '../../system/containers/paths.js';
import { Failure, messageOf } from '../../system/errors.js';
import { encode1252 } from '../../system/text.js';
import type { LineEdit } from '../../windows/edits.js';
import { windowsLines } from '../../windows/ini.js';

export interface Editor extends Pick<UnitInstance, 'files' | 'filesCustom'> {
  /** Named in error messages, such as "The unit SSSTARS". */
  name: string;
}

export interface EditedFile {
  /** Relative to `c/`, and to `source/` unless the file is new. */
  path: string;
  binary: boolean;
}

/** Runs every editor's line edits and then every custom edit, with each file backed up to `source/` first. */
export async function applyEdits(dir: string, editors: Editor[]): Promise<EditedFile[]> {
  const edited = new Map<string, EditedFile>();
  const prepare = (
    file: string,
    binary: boolean,
  ): { working: string; backup: string; wasEdited: boolean } => {
    const path = dosPath(file);
    const [working, backup] = [join(dir, 'c', path), join(dir, 'source', path)];
    const wasEdited = edited.has(path);
    for (const each of [working, backup]) mkdirSync(dirname(each), { recursive: true });
    if (!wasEdited && existsSync(working)) copyFileSync(working, backup);
    edited.set(path, { path, binary });
    return { working, backup, wasEdited };
  };

  for (const { name, files } of editors) {
    for (const [file, edits] of Object.entries(files ?? {})) {
      await withErrorPrefix(`${name} could not edit ${file}`, () => {
        const { working } = prepare(file, false);
        writeFileSync(working, editText(readOrEmpty(working), [edits].flat()));
      });
    }
  }
  for (const { name, filesCustom } of editors) {
    for (const [file, edit] of Object.entries(filesCustom ?? {})) {
      await withErrorPrefix(`${name} could not edit ${file}`, async () => {
        const { working, backup, wasEdited } = prepare(file, true);
        if (!wasEdited) return edit(backup, working);
        // A custom edit reads one file and writes another. It must read the earlier edits' result, which the backup
        // lacks.
        copyFileSync(working, `${backup}.edited`);
        await edit(`${backup}.edited`, working);
        rmSync(`${backup}.edited`);
      });
    }
  }
  return [...edited.values()];
}

/** Passes a file through each edit in turn. Untouched lines keep their bytes, and every line ends in CRLF. */
export function editText(bytes: Buffer, edits: readonly LineEdit[]): Buffer {
  let lines = windowsLines(bytes);
  for (const edit of edits) {
    const body = lines.flatMap((line) => {
      const result = edit(line);
      return result === undefined ? line : linesOf(result);
    });
    lines = [...body, ...linesOf(edit(undefined) || null)];
  }
  return encode1252(lines.map((line) => `${line}\r\n`).join(''));
}

/** Runs a unit's or an extension's code, and turns what it throws into a `Failure` that says whose it was. */
export async function withErrorPrefix<T>(what: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`${what}: ${messageOf(error).replace(/\.$/, '')}.`, { cause: error });
  }
}

export function readOrEmpty(path: string): Buffer {
  return existsSync(path) ? readFileSync(path) : Buffer.of();
}

function linesOf(result: unknown): string[] {
  if (result === null) return [];
  if (typeof result !== 'string') throw new Error(`a line callback returned ${typeof result}, not text`);
  return result.split(/\r\n|\n|\r/);
}
