import { type ModuleName, nameOf } from '../../plugins/units/module-name.js';
import { pick, type Picked, type Shortlist } from './pick.js';

const MOST_DRAWS = 2000;

/**
 * Picks a module that is not among the `recent` ones (newest first), of which at most half the shortlist
 * count. It draws seeds until one fits, so that the seed that is reported gives the same pick by itself.
 */
export function pickFresh(list: Shortlist, recent: ModuleName[], drawSeed: () => number): Picked {
  const listed = new Set(list.candidates.map(nameOf));
  const latest = [...new Set(recent.map(nameOf))].filter((name) => listed.has(name));
  const avoided = new Set(latest.slice(0, Math.floor(listed.size / 2)));
  for (let draws = 1; ; draws++) {
    const picked = pick(list, drawSeed());
    const name = nameOf({ unit: picked.unit.name, module: picked.module.name });
    if (!avoided.has(name) || draws === MOST_DRAWS) return picked;
  }
}
