import { closest, distance } from 'fastest-levenshtein';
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

/** "Did you mean …?" for a near miss, else the valid names if there are at most `maxListed`. */
export function suggest(name: string, names: readonly string[], maxListed = MAX_LISTED): string {
  const distinct = [...new Set(names)];
  const near = nearMisses(name.slice(0, 100), distinct).map((each) => `"${each}"`);
  if (near.length > maxListed) near.splice(maxListed, Infinity, `one of ${near.length - maxListed} more`);
  if (near.length > 0)
    return `Did you mean ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(near)}?`;
  if (distinct.length === 0) return 'There is none.';
  return distinct.length <= maxListed ? `Choose from: ${distinct.join(', ')}.` : '';
}

/** Normalises a text for searching: only its letters and digits, in lower case and without accents. */
export function searchText(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** All names that contain what was typed, or else those with the most similar spelling, as a whole or in one word. */
function nearMisses(typed: string, names: string[]): string[] {
  const wanted = searchText(typed);
  const spellingsOf = (name: string): string[] => {
    // UNIT/MODULE is compared by its module alone, unless a unit was typed too.
    const part = typed.includes('/') ? name : name.slice(name.indexOf('/') + 1);
    return [part, ...(part.match(/\S{5,}/g) ?? [])].map(searchText);
  };
  const containing = names.filter((name) => wanted.length >= 3 && spellingsOf(name)[0]!.includes(wanted));
  if (containing.length > 0 || names.length === 0) return containing;
  const nearest = closest(wanted, names.flatMap(spellingsOf));
  if (distance(wanted, nearest) > Math.max(2, wanted.length / 3)) return [];
  return names.filter((name) => spellingsOf(name).includes(nearest));
}
