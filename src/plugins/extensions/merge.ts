import { isDeepStrictEqual } from 'node:util';

type Fields = Record<string, unknown>;

/**
 * Brings into `ours` what another process has changed between `base` and `theirs`. Objects and arrays are
 * changed in place, since an extension may hold on to them. Where both have set one value, ours stays.
 */
export function merge(base: unknown, ours: unknown, theirs: unknown): unknown {
  if (isDeepStrictEqual(base, theirs)) return ours;
  if (Array.isArray(ours) && Array.isArray(theirs))
    return mergeLists(Array.isArray(base) ? base : [], ours, theirs);
  if (isFields(ours) && isFields(theirs)) return mergeFields(isFields(base) ? base : {}, ours, theirs);
  if (JSON.stringify(base) === JSON.stringify(ours)) return theirs;
  if (typeof base !== 'number' || typeof ours !== 'number' || typeof theirs !== 'number') return ours;
  const isCount = Math.abs(ours - base) === 1 || Math.abs(theirs - base) === 1;
  return isCount ? ours + theirs - base : ours;
}

function mergeFields(base: Fields, ours: Fields, theirs: Fields): Fields {
  // A key may be a stranger's handle, such as `__proto__` or `constructor`.
  const own = (fields: Fields, key: string): unknown =>
    Object.hasOwn(fields, key) ? fields[key] : undefined;
  for (const key of new Set([...Object.keys(base), ...Object.keys(theirs)])) {
    const value = merge(own(base, key), own(ours, key), own(theirs, key));
    if (value === undefined) delete ours[key];
    else Object.defineProperty(ours, key, { value, enumerable: true, writable: true, configurable: true });
  }
  return ours;
}

/** What they added follows our items, and what they removed goes. If we changed nothing, their order holds. */
function mergeLists(base: unknown[], ours: unknown[], theirs: unknown[]): unknown[] {
  const untouched = JSON.stringify(base) === JSON.stringify(ours);
  const takeOurs = taker(ours);
  const merged = untouched
    ? theirs.map((item) => takeOurs(item)?.item ?? item)
    : [...less(ours, less(base, theirs)), ...less(theirs, base)];
  ours.length = 0;
  for (const item of merged) ours.push(item);
  return ours;
}

/** `items` without one item for each of `others` that equals it. */
function less(items: unknown[], others: unknown[]): unknown[] {
  const take = taker(others);
  return items.filter((item) => !take(item));
}

/** Hands out each of `items` once, to whoever shows its equal. */
function taker(items: unknown[]): (like: unknown) => { item: unknown } | undefined {
  const byText = new Map<string, { item: unknown }[]>();
  for (const item of items) {
    const text = JSON.stringify(item);
    if (!byText.get(text)?.push({ item })) byText.set(text, [{ item }]);
  }
  return (like) => byText.get(JSON.stringify(like))?.pop();
}

function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !('toJSON' in value);
}
