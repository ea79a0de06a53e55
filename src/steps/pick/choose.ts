import { type ModuleName, nameOf } from '../../plugins/units/module-name.js';
import { seededRandom } from '../../system/random.js';
import { pick, type Shortlist } from './pick.js';
import { namesOf, type Picked } from './picked.js';

const MOST_DRAWS = 20_000;

/** What a pick steers clear of. */
export interface Avoided {
  /** Tried in this run already. */
  rejected: ModuleName[];
  rested(): ModuleName[];
  /** Posted lately, newest first. */
  recent(): ModuleName[];
}

/** A seed that was given decides alone. Without one, `drawSeed` is asked until the pick avoids what it should. */
export function choose(
  list: Shortlist,
  seed: number | undefined,
  avoided: Avoided,
  drawSeed: () => number,
): Picked {
  const { rejected } = avoided;
  const untried = without(list, rejected);
  if (seed !== undefined) {
    if (rejected.length === 0) return pick(list, seed);
    const random = seededRandom(seed, `try ${rejected.length + 1}`);
    const drawNext = (): number => random.integer(0, 2 ** 32 - 1);
    return withOwnSeed(pick(untried, drawNext()), list, drawNext);
  }
  const fit = without(untried, avoided.rested());
  return withOwnSeed(
    pickFresh(fit, fit.candidates.length > 1 ? avoided.recent() : [], drawSeed),
    list,
    drawSeed,
  );
}

/** If that would leave nothing, the list stays whole: an image that has been mended then recovers at once. */
function without(list: Shortlist, modules: ModuleName[]): Shortlist {
  const names = new Set(modules.map(nameOf));
  const candidates = list.candidates.filter((candidate) => !names.has(nameOf(candidate)));
  return candidates.length > 0 ? { ...list, candidates } : list;
}

/** Finds a seed that gives this module from the whole list, so that the seed that is reported repeats the pick. */
function withOwnSeed(picked: Picked, list: Shortlist, drawSeed: () => number): Picked {
  for (let draws = 0, { seed } = picked; draws < MOST_DRAWS; draws++, seed = drawSeed()) {
    if (pick(list, seed).module === picked.module) return { ...picked, seed };
  }
  return picked;
}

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
    if (!avoided.has(nameOf(namesOf(picked))) || draws === MOST_DRAWS) return picked;
  }
}
