import * as v from 'valibot';
import { UsageError } from '../system/errors.js';
import { suggest } from '../system/names.js';
import { secret } from './fields.js';
import { ACCOUNTS, SETTINGS } from './sections.js';

export type Outputs<T extends Record<string, v.GenericSchema>> = { [K in keyof T]: v.InferOutput<T[K]> };

type Section = v.GenericSchema & { entries: v.ObjectEntries };

export const SECTIONS: Record<string, Section> = { ...SETTINGS, ...ACCOUNTS };

/** A key's text as it was given. `place` is the file or the variable that it came from, for messages. */
export interface GivenValue {
  value: string;
  place: string;
}

/** Checks one section's keys and converts their values. */
export function readSection(name: string, section: Section, given: Map<string, GivenValue>): unknown {
  const known = Object.keys(section.entries);
  for (const [key, { place }] of given) {
    // A long name is more likely a secret that was pasted without its key.
    const shown = key.length > 24 ? `${key.slice(0, 4)}…` : key;
    if (!known.includes(key)) {
      throw new UsageError(`${place}: unknown key "${shown}" in [${name}]. ${suggest(key, known)}`.trim());
    }
  }
  const nonEmpty = [...given].filter(([, { value }]) => value !== '');
  const result = v.safeParse(section, Object.fromEntries(nonEmpty.map(([key, { value }]) => [key, value])));
  if (result.success) return result.output;

  const keys = result.issues.map((issue) => v.getDotPath(issue) ?? '');
  const key = keys[0] ?? '';
  const bad = given.get(key);
  if (!bad?.value) {
    const missing = keys.filter((candidate) => !given.get(candidate)?.value);
    throw new UsageError(
      `[${name}] is incomplete: it has ${nonEmpty.map(([has]) => has).join(', ')} but lacks ` +
        `${missing.join(', ')}. Give the rest, or remove the section.`,
    );
  }
  const hidden = section.entries[key] === secret || bad.value.includes('@');
  const found = hidden ? '' : `, found "${bad.value}"`;
  throw new UsageError(`${bad.place}: [${name}] ${key}: expected ${result.issues[0].message}${found}.`);
}

/** Whether any key has a value other than its default. */
export function differsFromDefaults({ entries }: Section, given: Map<string, GivenValue>): boolean {
  return [...given].some(
    ([key, { value }]) => value && value !== (entries[key] && v.getDefault(entries[key])),
  );
}

export function secretKeys(section: Section): string[] {
  return Object.keys(section.entries).filter((key) => section.entries[key] === secret);
}

/** A copy of the configuration's built-in sections, without their secrets. */
export function publicSections(config: object): Record<string, Record<string, unknown>> {
  const sections: Record<string, Record<string, unknown>> = {};
  for (const [name, values] of Object.entries(config)) {
    const fields = SECTIONS[name]?.entries;
    if (!fields) continue;
    const open = Object.entries(values).filter(([key]) => key in fields && fields[key] !== secret);
    sections[name] = structuredClone(Object.fromEntries(open));
  }
  return sections;
}
