import { readFileSync } from 'node:fs';
import { packagePath } from '../../system/package-root.js';
import type { Unit } from './validate.js';

/** By unit, and then by module. */
type ByModule<T> = Record<string, Record<string, T | undefined> | undefined>;

/** Gives our own modules what was learnt from their recordings. Each kind is in one file, which is made as a whole. */
export function withObserved(units: Unit[]): Unit[] {
  const sentences = read<string>('alt-text.json');
  const keys = read<string[]>('seen-to-work.json');
  return units.map((unit) => ({
    ...unit,
    modules: unit.modules.map((module) => ({
      ...module,
      altText: sentences[unit.name]?.[module.name],
      seenToWork: keys[unit.name]?.[module.name],
    })),
  }));
}

function read<T>(name: string): ByModule<T> {
  return JSON.parse(readFileSync(packagePath(`units/${name}`), 'utf8')) as ByModule<T>;
}
