import type { ClipRecord } from '../../steps/archive/record.js';
import { clipLength } from '../../steps/encode/cut.js';

const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

/** A run of dotscr 0.1 has the unit's full name only in its caption, where a demo clip adds a remark in brackets. */
export function unitNameOf({ recipe, description }: ClipRecord): string {
  if (description.fields) return description.fields.package;
  const name = /^Name: (.+)/.exec(description.caption)?.[1] ?? recipe.unit;
  return recipe.image === 'demo' ? name.replace(/ \([^(]*re-creation[^(]*\)$/, '') : name;
}

export function titleOf({ recipe }: ClipRecord): string {
  return recipe.module || recipe.unit;
}

/** The UTC day in a run's id, such as `6 Apr 2027`. */
export function dayOf(id: string): string {
  return `${Number(id.slice(6, 8))} ${MONTHS[Number(id.slice(4, 6)) - 1] ?? '?'} ${id.slice(0, 4)}`;
}

export function timeOf(id: string): string {
  return `${id.slice(9, 11)}:${id.slice(11, 13)}`;
}

export function lengthOf({ recipe }: ClipRecord): string {
  const seconds = Math.max(1, Math.round(clipLength(recipe)));
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
}

export function countOf(count: number, noun: string): string {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}
