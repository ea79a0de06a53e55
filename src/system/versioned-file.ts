import { readFileSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import * as v from 'valibot';
import { codeOf, messageOf } from './errors.js';
import { replaceFile } from './replace-file.js';
import { decodeText } from './text.js';

/** A kind of JSON file that dotscr stores. Its schema has the `version` that it is written with. */
type FileFormat<T> = v.GenericSchema<unknown, T>;

/** The message is the cause alone, on one line: the caller knows what to advise. */
export class UnreadableFile extends Error {
  /** `version` is the one that the file claims, which may be a later dotscr's. */
  constructor(
    cause: string,
    readonly version?: unknown,
  ) {
    super(cause.replace(/[\s\p{Cc}]+/gu, ' '));
  }
}

/**
 * Returns `undefined` if the file is missing. Unknown fields are kept, so that a later version's survive a
 * rewrite.
 */
export function readVersioned<T>(path: string, format: FileFormat<T>): T | undefined {
  let found: unknown;
  try {
    found = JSON.parse(decodeText(readFileSync(path)));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new UnreadableFile(messageOf(error));
  }
  return checked(found, format);
}

/** Reads an optional file, such as a cache. A damaged one counts as missing. */
export function readIfIntact<T>(path: string, format: FileFormat<T>): T | undefined {
  try {
    return readVersioned(path, format);
  } catch {
    return undefined;
  }
}

/** Replaces the file atomically. With `private`, only this user can read it, or any folder that is created for it. */
export async function writeVersioned(
  path: string,
  content: { version: number; [field: string]: unknown },
  access?: 'private',
): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: access && 0o700 });
  await replaceFile(path, `${JSON.stringify(content)}\n`, access && 0o600);
}

export function checked<T>(found: unknown, format: FileFormat<T>): T {
  const [issue] = v.safeParse(format, found, { abortEarly: true }).issues ?? [];
  if (!issue) return found as T;
  throw new UnreadableFile(
    `${v.getDotPath(issue) ?? 'its content'}: ${issue.message}`,
    Object(found).version,
  );
}
