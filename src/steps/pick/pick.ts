import type { Config } from '../../config/config.js';
import { findUnit, warnOfBroken } from '../../plugins/units/library.js';
import type { Candidate } from '../../plugins/units/module-name.js';
import { THEME_KEYS } from '../../plugins/units/settings.js';
import type { Unit } from '../../plugins/units/validate.js';
import type { Logger } from '../../system/context.js';
import { UsageError } from '../../system/errors.js';
import { findByName, sameName } from '../../system/names.js';
import { type Random, seededRandom } from '../../system/random.js';
import { demoImage, type Image } from '../../windows/image.js';
import { availableModules, whyUnavailable } from './availability.js';
import { availableEntries, type Catalogue } from './catalogue.js';
import type { Entry, Picked } from './picked.js';
import { checkNames, weightOf } from './weights.js';

/** What was asked for. Whatever is left out is picked. */
export interface PickRequest {
  unit?: string;
  module?: string;
  settings?: Record<string, string | number>;
}

/** The modules that would meet a request. */
export interface Shortlist {
  image: Image;
  entries: Entry[];
  candidates: Candidate[];
}

export async function shortlist(
  catalogue: Catalogue,
  request: PickRequest,
  config: Config,
  log: Logger,
): Promise<Shortlist> {
  checkNames(catalogue, config);
  const unit = request.unit === undefined ? undefined : findUnit(catalogue, request.unit);
  if (!unit) warnOfBroken(catalogue, log);
  const image = unit?.demoOnly ? await demoImage(catalogue.image.folder) : catalogue.image;
  let entries = unit ? await entriesOf(unit, image) : await availableEntries(catalogue, log);
  if (request.module !== undefined)
    entries = await named(entries, request.module, unit ? [unit] : catalogue.units, image);
  entries = withSettings(entries, Object.keys(request.settings ?? {}));

  const asked = unit !== undefined || request.module !== undefined;
  const weights = entries.map((entry) => weightOf(entry, config));
  // What was asked for by name runs even if the configuration keeps it out of random picks.
  const fallback = asked && weights.every((weight) => weight === 0) ? 1 : 0;
  const candidates = entries
    .map(({ unit, module }, i) => ({ unit: unit.name, module: module.name, weight: weights[i] || fallback }))
    .filter(({ weight }) => weight > 0);
  if (candidates.length === 0) {
    const cause =
      entries.length > 0
        ? `${config.file} excludes every unit`
        : `no unit has its payloads in ${image.folder}`;
    throw new UsageError(
      `There is nothing to pick: ${cause}. "dotscr list-units" shows what each one needs.`,
    );
  }
  return { image, entries, candidates };
}

/** The seed alone decides. Unit and module are drawn apart, so adding `--unit` to a seed keeps its module. */
export function pick({ image, entries, candidates }: Shortlist, seed: number): Picked {
  const { unit } = weighted(candidates, seededRandom(seed, 'unit'));
  const { module } = weighted(
    candidates.filter((each) => each.unit === unit),
    seededRandom(seed, 'module'),
  );
  const entry = entries.find((each) => each.unit.name === unit && each.module.name === module);
  if (!entry) throw new Error(`${unit}/${module} is a candidate but no entry`);
  return { ...entry, image, seed };
}

function weighted(candidates: Candidate[], random: Random): Candidate {
  let goal = random.fraction() * candidates.reduce((sum, { weight }) => sum + weight, 0);
  return candidates.find(({ weight }) => (goal -= weight) < 0) ?? random.oneOf(candidates);
}

async function entriesOf(unit: Unit, image: Image): Promise<Entry[]> {
  const modules = await availableModules(unit, image);
  if (modules.length === 0) throw await unavailable(unit, image);
  return modules.map((module) => ({ unit, module }));
}

async function named(entries: Entry[], name: string, units: Unit[], image: Image): Promise<Entry[]> {
  const found = entries.filter(({ module }) => sameName(module.name, name));
  if (found.length > 0) return found;
  const declared = units.flatMap((unit) => unit.modules.map((module) => ({ unit, module })));
  const { unit, module } = findByName(declared, (entry) => entry.module.name, name, 'module');
  throw await unavailable(unit, image, [module]);
}

/** Keeps the modules that have all of these settings. If none has, staging says which key is wrong. */
function withSettings(entries: Entry[], keys: string[]): Entry[] {
  const own = keys.filter(
    (key) =>
      !Object.values(THEME_KEYS)
        .flat()
        .some((name) => sameName(name, key)),
  );
  const fitting = entries.filter(({ module }) =>
    own.every((name) =>
      module.settings.some(({ key, label }) => sameName(key, name) || sameName(label ?? key, name)),
    ),
  );
  return fitting.length > 0 ? fitting : entries;
}

async function unavailable(unit: Unit, image: Image, modules = unit.modules): Promise<UsageError> {
  return new UsageError(
    unit.demoOnly
      ? `${unit.name} runs on the demo image only: ask for it with --unit.`
      : `${unit.name} ${await whyUnavailable(unit, image, modules)}.`,
  );
}
