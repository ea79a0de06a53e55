import { readFileSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { suggest } from '../system/names.js';
import { decodeText, splitLines } from '../system/text.js';
import { type Environment, resolvePath } from './folders.js';
import { parseIniFile, type RawSections } from './ini-file.js';
import { type GivenValue, SECTIONS } from './schema.js';
import { RENAMED_KEYS } from './sections.js';

const MAX_FILE_BYTES = 1 << 20;
const SECTION_NAMES = [...Object.keys(SECTIONS), 'weights'];

export function readConfigFile(file: string, required: boolean): RawSections {
  let text: string;
  try {
    text = readSmallFile(file);
  } catch (error) {
    if (codeOf(error) === 'ENOENT' && !required) return new Map();
    const cause = codeOf(error) === 'ENOENT' ? 'there is no such file' : messageOf(error);
    throw new UsageError(`Cannot read the configuration ${file}: ${cause}.`);
  }
  const sections = parseIniFile(text, file);
  for (const name of sections.keys()) {
    if (SECTION_NAMES.includes(name) || /^(ext|unit)\../.test(name)) continue;
    const hint = suggest(name === 'twitter' ? 'x' : name, [...SECTION_NAMES, 'ext.NAME', 'unit.NAME']);
    throw new UsageError(`${file}: unknown section [${name}]. ${hint}`);
  }
  return sections;
}

/** A section's keys from the file and from `DOTSCR_<SECTION>_<KEY>` variables. A variable overrides the file. */
export function gatherKeys(
  name: string,
  file: string,
  raw: RawSections,
  env: Environment,
): Map<string, GivenValue> {
  const given = new Map<string, GivenValue>();
  const set = (key: string, value: GivenValue): void => {
    const names = RENAMED_KEYS[name]?.find((each) => each.includes(key));
    for (const each of names ?? [key]) given.set(each, value);
  };
  for (const [key, values] of raw.get(name) ?? []) {
    if (new Set(values).size > 1) {
      throw new UsageError(`${file}: [${name}] ${key} is given twice, with different values. Keep one.`);
    }
    set(key, { value: values[0] ?? '', place: file });
  }
  const prefix = `DOTSCR_${name.toUpperCase().replace(/[^A-Z0-9]/g, '_')}_`;
  for (const [variable, value] of Object.entries(env)) {
    if (value === undefined || !variable.startsWith(prefix)) continue;
    const key = variable.slice(prefix.length).toLowerCase();
    set(key, { value: value.replace(/[\r\n]+$/, ''), place: variable });
  }
  return given;
}

/** A secret that was pasted or echoed often has a line end, a space or an invisible character beside it. */
export function trimSecret(value: string): string {
  return value.replace(/^[\s\p{Cf}]+|(?<![\s\p{Cf}])[\s\p{Cf}]+$/gu, '');
}

/** A section's keys with each of its `secrets` trimmed, and read from a file where `KEY_file` names one. */
export function withSecrets(
  section: string,
  given: Map<string, GivenValue>,
  secrets: readonly string[],
  file: string,
  env: Environment,
): Map<string, GivenValue> {
  const nonEmpty = (key: string): GivenValue | undefined =>
    given.get(key)?.value ? given.get(key) : undefined;
  const inFile = (entry: GivenValue): boolean => entry.place === file;
  for (const key of secrets.map((each) => each.toLowerCase())) {
    const [plain, named] = [nonEmpty(key), nonEmpty(`${key}_file`)];
    given.delete(`${key}_file`);
    if (plain && named && inFile(plain) === inFile(named)) {
      throw new UsageError(`${named.place}: [${section}] has both ${key} and ${key}_file. Keep one.`);
    }
    if (named && (!plain || inFile(plain))) {
      // Under systemd, a relative path is looked up among the service's credentials.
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

export function readSmallFile(file: string): string {
  if (statSync(file).size > MAX_FILE_BYTES) throw new Error('it is larger than the limit of 1 MiB');
  return decodeText(readFileSync(file));
}
