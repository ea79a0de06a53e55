import { dirname } from 'node:path';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { splitLines } from '../system/text.js';
import { type Environment, resolvePath } from './folders.js';
import type { Given } from './schema.js';
import { readSmallFile } from './sources.js';

/** A secret that was pasted or echoed often has a line end, a space or an invisible character beside it. */
export function trimSecret(value: string): string {
  return value.replace(/^[\s\p{Cf}]+|(?<![\s\p{Cf}])[\s\p{Cf}]+$/gu, '');
}

/** A section's keys with each of its `secrets` trimmed, and read from a file where `KEY_file` names one. */
export function withSecrets(
  section: string,
  given: Map<string, Given>,
  secrets: readonly string[],
  file: string,
  env: Environment,
): Map<string, Given> {
  for (const key of secrets.map((each) => each.toLowerCase())) {
    const [plain, named] = [key, `${key}_file`].map((name) =>
      given.get(name)?.value ? given.get(name) : undefined,
    );
    given.delete(`${key}_file`);
    const inFile = (entry: Given): boolean => entry.place === file;
    if (plain && named && inFile(plain) === inFile(named)) {
      throw new UsageError(`${named.place}: [${section}] has both ${key} and ${key}_file. Keep one.`);
    }
    if (named && (!plain || inFile(plain))) {
      // systemd puts a service's credentials in a folder that it names.
      const base = env.CREDENTIALS_DIRECTORY || (inFile(named) ? dirname(file) : '.');
      const what = `${named.place}: [${section}] ${key}_file`;
      given.set(key, { ...named, value: readSecret(resolvePath(named.value, base, env), what) });
    } else if (plain) given.set(key, { ...plain, value: trimSecret(plain.value) });
  }
  return given;
}

/** No message gives the path, since it may be the secret itself, put under the wrong key. */
function readSecret(path: string, what: string): string {
  let value: string;
  try {
    value = trimSecret(splitLines(readSmallFile(path)).join('\n'));
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : (codeOf(error) ?? messageOf(error));
    throw new UsageError(`${what}: cannot read the file that it names (${cause}).`);
  }
  if (value && !value.includes('\n')) return value;
  throw new UsageError(
    `${what}: expected a file with the secret alone in it, found ${value ? 'several lines' : 'an empty one'}.`,
  );
}
