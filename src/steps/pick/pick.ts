import { type Candidate, type ModuleName, nameOf } from '../../plugins/units/module.js';
import { type Random, seededRandom } from '../../system/random.js';
import type { Picked } from './picked.js';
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
  if (seed !== undefined && tried.length === 0) return pick(list, seed);
  const allowed = seed === undefined ? withoutAvoided(list, avoided) : without(list, tried.map(nameOf));

  const random = seededRandom(seed ?? drawSeed(), `try ${tried.length + 1}`);
  const nextSeed = (): number => random.integer(0, 2 ** 32 - 1);
  const picked = pick(allowed, nextSeed());
  // `--seed` picks from the whole list. Look for a seed with which it picks this module, so that it repeats the run.
  for (let draws = 0; draws < MAX_DRAWS; draws++) {
    const candidateSeed = draws === 0 ? picked.seed : nextSeed();
    if (pick(list, candidateSeed).module === picked.module) return { ...picked, seed: candidateSeed };
  }
  return picked;
}

/** The list without the tried, suspended and recent modules. A pick with no seed draws from it. */
export function withoutAvoided(list: Shortlist, { tried, suspended, recent }: Avoided): Shortlist {
  return withoutRecent(without(without(list, tried.map(nameOf)), suspended().map(nameOf)), recent);
}

function drawByWeight(candidates: Candidate[], random: Random): Candidate {
  let remaining = random.fraction() * candidates.reduce((sum, { weight }) => sum + weight, 0);
  return candidates.find(({ weight }) => (remaining -= weight) < 0) ?? random.oneOf(candidates);
}

/**
 * Removes the named modules, unless that would empty the list. So if a broken image got every module suspended,
 * runs work again as soon as the image is fixed.
 */
function without(list: Shortlist, names: string[]): Shortlist {
  const candidates = list.candidates.filter((candidate) => !names.includes(nameOf(candidate)));
  return candidates.length > 0 ? { ...list, candidates } : list;
}

/** Leaves out the most recent modules, but at most half of the list. */
function withoutRecent(list: Shortlist, recent: Avoided['recent']): Shortlist {
  const listed = new Set(list.candidates.map(nameOf));
  if (listed.size < 2) return list;
  const latest = [...new Set(recent().map(nameOf))].filter((name) => listed.has(name));
  return without(list, latest.slice(0, Math.floor(listed.size / 2)));
}
