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

/** `undefined` if the file is missing. It gives the JSON itself, so that a later dotscr's fields survive a rewrite. */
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

/** For a file that can be done without: a damaged one counts as missing. */
export function readIfIntact<T>(path: string, format: FileFormat<T>): T | undefined {
  try {
    return readVersioned(path, format);
  } catch {
    return undefined;
  }
}

/** Replaces the file whole. A `private` one, and a folder made for it, is the owner's alone to read. */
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
