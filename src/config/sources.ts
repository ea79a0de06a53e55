import { readFileSync, statSync } from 'node:fs';
import { codeOf, messageOf, UsageError } from '../system/errors.js';
import { suggest } from '../system/names.js';
import { decodeText } from '../system/text.js';
import type { Environment } from './folders.js';
import { parseIniFile, type RawSections } from './ini-file.js';
import { type Given, SECTIONS } from './schema.js';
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

/** A section's keys from the file, under those from `DOTSCR_<SECTION>_<KEY>`. */
export function gather(name: string, file: string, raw: RawSections, env: Environment): Map<string, Given> {
  const given = new Map<string, Given>();
  const set = (key: string, value: Given): void => {
    const names = name === 'check' ? RENAMED_KEYS.find((each) => each.includes(key)) : undefined;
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
    set(variable.slice(prefix.length).toLowerCase(), {
      value: value.replace(/[\r\n]+$/, ''),
      place: variable,
    });
  }
  return given;
}

export function readSmallFile(file: string): string {
  if (statSync(file).size > MAX_FILE_BYTES) throw new Error('it is larger than the limit of 1 MiB');
  return decodeText(readFileSync(file));
}
