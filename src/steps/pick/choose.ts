import { randomInt } from 'node:crypto';
import type { Archive } from '../archive/archive.js';
import { restedModules } from '../archive/rested.js';
import { Failure } from '../../system/errors.js';
import type { Host } from '../../plugins/extensions/extensions.js';
import { type ModuleName, nameOf } from '../../plugins/units/module-name.js';
import { openCatalogue } from './catalogue.js';
import { pick, type Picked, shortlist, type Shortlist } from './pick.js';
import { pickFresh } from './variety.js';
import { seededRandom } from '../../system/random.js';
import type { RunRequest } from '../../plugins/extensions/run-request.js';

/** Runs that were never queued are passed over, but only so many. */
const MOST_RUNS_READ = 1000;
const MOST_DRAWS = 20_000;

/** The modules that would meet a request, after the extensions have had their say. */
export async function shortlistFor(
  request: RunRequest,
  { config, context, hooks }: Host,
): Promise<Shortlist> {
  const list = await shortlist(await openCatalogue(config, context.log), request, config, context.log);
  const known = new Set(
    list.entries.map(({ unit, module }) => nameOf({ unit: unit.name, module: module.name })),
  );
  const changed = await hooks.chain('candidates', list.candidates, { image: list.image.kind });
  const candidates = changed.filter((candidate) => candidate.weight > 0 && known.has(nameOf(candidate)));
  if (candidates.length > 0) return { ...list, candidates };
  throw new Failure('There is nothing to pick: the "candidates" hooks of the extensions left no module.');
}

/**
 * A seed that was given decides alone. Without one, the pick avoids rested modules and what was posted lately.
 * The modules that this run has had `rejected` are never picked again.
 */
export function choose(
  list: Shortlist,
  seed: number | undefined,
  archive: Archive,
  { config, context }: Host,
  rejected: ModuleName[] = [],
): Picked {
  const untried = without(list, rejected);
  if (seed !== undefined) {
    if (rejected.length === 0) return pick(list, seed);
    const random = seededRandom(seed, `try ${rejected.length + 1}`);
    const drawSeed = (): number => random.integer(0, 2 ** 32 - 1);
    return withOwnSeed(pick(untried, drawSeed()), list, drawSeed);
  }
  const rested = restedModules(config, context.now()).filter(({ image }) => image === list.image.kind);
  const fit = without(untried, rested);
  const wanted = fit.candidates.length > 1 ? config.pick.avoid_recent : 0;
  const drawSeed = (): number => randomInt(2 ** 32);
  return withOwnSeed(pickFresh(fit, postedLately(archive, wanted), drawSeed), list, drawSeed);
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

function postedLately(archive: Archive, count: number): ModuleName[] {
  const recent: ModuleName[] = [];
  if (count === 0) return recent;
  let read = 0;
  for (const { record } of archive.newestFirst()) {
    const shown = record.posts.some(({ status }) => status !== 'dropped' && status !== 'failed');
    if (record.kind === 'clip' && shown && !record.replyTo) recent.push(record.recipe);
    if (recent.length === count || ++read === MOST_RUNS_READ) break;
  }
  return recent;
}
