import { readFileSync } from 'node:fs';
import { packagePath } from '../../system/package-root.js';
import type { Unit } from './validate.js';

/** By unit, and then by module. */
type Sentences = Record<string, Record<string, string | undefined> | undefined>;

/** Gives our own modules their alt text, which stands in one file since a model wrote it all from frames. */
export function withAltText(units: Unit[]): Unit[] {
  const sentences = JSON.parse(readFileSync(packagePath('units/alt-text.json'), 'utf8')) as Sentences;
  return units.map((unit) => ({
    ...unit,
    modules: unit.modules.map((module) => ({ ...module, altText: sentences[unit.name]?.[module.name] })),
  }));
}
