import { distance } from 'fastest-levenshtein';
import { UsageError } from './errors.js';

const MAX_LISTED = 16;

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}

/** Finds an item by name in any letter case, or throws "unknown `what`" with a suggestion. */
export function findByName<T>(
  items: readonly T[],
  nameOf: (item: T) => string,
  name: string,
  what: string,
): T {
  const found = items.find((item) => sameName(nameOf(item), name));
  if (found !== undefined) return found;
  throw new UsageError(`Unknown ${what} "${name}". ${suggest(name, items.map(nameOf))}`.trim());
}

/** "Did you mean …?" for a near miss, else the valid names if they are few. */
export function suggest(name: string, names: readonly string[]): string {
  const wanted = name.toLowerCase().slice(0, 100);
  const [nearest] = names
    .map((candidate) => ({ candidate, edits: distance(wanted, candidate.toLowerCase()) }))
    .filter(
      ({ candidate, edits }) =>
        edits <= Math.max(2, wanted.length / 3) ||
        (wanted.length >= 3 && candidate.toLowerCase().includes(wanted)),
    )
    .sort((a, b) => a.edits - b.edits);
  if (nearest) return `Did you mean "${nearest.candidate}"?`;
  const distinct = [...new Set(names)];
  if (distinct.length === 0) return 'There is none.';
  return distinct.length <= MAX_LISTED ? `Choose from: ${distinct.join(', ')}.` : '';
}
