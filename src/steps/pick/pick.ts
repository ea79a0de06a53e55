import { type Candidate, type ModuleName, nameOf } from '../../plugins/units/module.js';
import { type Random, seededRandom } from '../../system/random.js';
import { namesOf, type Picked } from './picked.js';
import type { Shortlist } from './shortlist.js';

const MAX_DRAWS = 20_000;

/** The modules that a pick avoids. The functions read the archive, so they are called only if needed. */
export interface Avoided {
  /** Already tried in this run. */
  tried: ModuleName[];
  suspended(): ModuleName[];
  /** Recently posted, newest first. */
  recent(): ModuleName[];
}

/** Picks by the seed alone. Unit and module are drawn separately, so adding `--unit` to a seed keeps its module. */
export function pick({ image, modules, candidates }: Shortlist, seed: number): Picked {
  const { unit } = drawByWeight(candidates, seededRandom(seed, 'unit'));
  const { module } = drawByWeight(
    candidates.filter((each) => each.unit === unit),
    seededRandom(seed, 'module'),
  );
  const found = modules.find((each) => each.unit.name === unit && each.module.name === module);
  if (!found) throw new Error(`the candidate ${unit}/${module} is not in the shortlist`);
  return { ...found, image, seed };
}

/**
 * Picks a module that is not avoided. With a given `seed` the pick must not depend on the archive, so only
 * the modules that were already tried are avoided.
 */
export function pickAvoiding(
  list: Shortlist,
  seed: number | undefined,
  avoided: Avoided,
  drawSeed: () => number,
): Picked {
  const { tried } = avoided;
  const untried = without(list, tried);
  if (seed !== undefined) {
    if (tried.length === 0) return pick(list, seed);
    const random = seededRandom(seed, `try ${tried.length + 1}`);
    const drawNext = (): number => random.integer(0, 2 ** 32 - 1);
    return withRepeatableSeed(pick(untried, drawNext()), list, drawNext);
  }
  const allowed = without(untried, avoided.suspended());
  const recent = allowed.candidates.length > 1 ? avoided.recent() : [];
  return withRepeatableSeed(pickNotRecent(allowed, recent, drawSeed), list, drawSeed);
}

/** Draws seeds until the pick is not among the `recent` modules. At most half of the shortlist is avoided. */
export function pickNotRecent(list: Shortlist, recent: ModuleName[], drawSeed: () => number): Picked {
  const listed = new Set(list.candidates.map(nameOf));
  const latest = [...new Set(recent.map(nameOf))].filter((name) => listed.has(name));
  const avoided = new Set(latest.slice(0, Math.floor(listed.size / 2)));
  for (let draws = 1; ; draws++) {
    const picked = pick(list, drawSeed());
    if (!avoided.has(nameOf(namesOf(picked))) || draws === MAX_DRAWS) return picked;
  }
}

function drawByWeight(candidates: Candidate[], random: Random): Candidate {
  let remaining = random.fraction() * candidates.reduce((sum, { weight }) => sum + weight, 0);
  return candidates.find(({ weight }) => (remaining -= weight) < 0) ?? random.oneOf(candidates);
}

/** Never empties the list. If a broken image got every module suspended, runs then work again once it is fixed. */
function without(list: Shortlist, modules: ModuleName[]): Shortlist {
  const names = new Set(modules.map(nameOf));
  const candidates = list.candidates.filter((candidate) => !names.has(nameOf(candidate)));
  return candidates.length > 0 ? { ...list, candidates } : list;
}

/** Finds a seed that picks the same module from the whole list, so that `--seed` repeats the run. */
function withRepeatableSeed(picked: Picked, list: Shortlist, drawSeed: () => number): Picked {
  for (let draws = 0, { seed } = picked; draws < MAX_DRAWS; draws++, seed = drawSeed()) {
    if (pick(list, seed).module === picked.module) return { ...picked, seed };
  }
  return picked;
}
