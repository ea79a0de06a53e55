import type { Config } from '../../config/config.js';
import { findUnit, moduleNames, warnAboutBroken } from '../../plugins/units/library.js';
import { type Candidate, nameOf, splitName } from '../../plugins/units/module.js';
import { THEME_KEYS } from '../../plugins/units/settings.js';
import type { Unit } from '../../plugins/units/validate.js';
import { settingNamed } from '../../plugins/units/values.js';
import type { Logger } from '../../system/context.js';
import { UsageError } from '../../system/errors.js';
import { sameName, suggest } from '../../system/names.js';
import type { Image } from '../../windows/image.js';
import { availableModules, whyUnavailable } from './availability.js';
import { allAvailableModules, type Catalogue, imageFor } from './catalogue.js';
import { namesOf, type UnitModule } from './picked.js';

/** What was asked for. Whatever is left out is picked at random. Either name may be `UNIT/MODULE`. */
export interface PickRequest {
  unit?: string;
  module?: string;
  settings?: Record<string, string | number>;
}

export interface Shortlist {
  image: Image;
  /** The available modules that match the request. */
  modules: UnitModule[];
  /** Those of them that have a weight above 0. */
  candidates: Candidate[];
}

export async function shortlist(
  catalogue: Catalogue,
  request: PickRequest,
  config: Config,
  log: Logger,
): Promise<Shortlist> {
  const { unit, module } = resolveNames(catalogue, request);
  if (!unit) warnAboutBroken(catalogue, log);
  const image = await imageFor(unit, catalogue.image);
  const available = unit ? await modulesOf(unit, image) : await allAvailableModules(catalogue, log);
  const named = available.filter((each) => module === undefined || sameName(each.module.name, module));
  if (module !== undefined && named.length === 0)
    await throwModuleError(module, unit ? [unit] : catalogue.units, image);
  const modules = withSettings(named, Object.keys(request.settings ?? {}));

  const weighted = (weigh: (each: UnitModule) => number): Candidate[] =>
    modules.map((each) => ({ ...namesOf(each), weight: weigh(each) })).filter(({ weight }) => weight > 0);
  let candidates = weighted((each) => (catalogue.failed.has(each.unit) ? 0 : weightOf(each, config)));
  // A unit or module that was asked for by name runs even if it is excluded from random picks.
  if (candidates.length === 0 && (unit || module !== undefined)) {
    const hasOthers = modules.some((each) => !each.module.ownerOnly);
    candidates = weighted((each) => (each.module.ownerOnly && hasOthers ? 0 : 1));
  }
  if (candidates.length > 0) return { image, modules, candidates };
  let cause = `${config.file} excludes every unit that can run`;
  if (modules.every((each) => catalogue.failed.has(each.unit))) cause = 'every unit failed its trial';
  if (modules.length === 0) cause = `no unit has its payloads in ${image.folder}`;
  throw new UsageError(`There is nothing to pick: ${cause}. "dotscr list-units --modules" says why.`);
}

/** Finds the unit and the module's name. Throws if the request's two names contradict each other. */
function resolveNames(catalogue: Catalogue, request: PickRequest): { unit?: Unit; module?: string } {
  const known = [...catalogue.units, ...catalogue.broken];
  const qualified = (name = ''): PickRequest | undefined => {
    const parts = splitName(name);
    return parts.module !== undefined && known.some((unit) => sameName(unit.name, parts.unit))
      ? parts
      : undefined;
  };
  const byUnit = qualified(request.unit) ?? { unit: request.unit };
  const byModule = qualified(request.module) ?? { module: request.module };
  const units = [byUnit.unit, byModule.unit].flatMap((name) =>
    name === undefined ? [] : findUnit(catalogue, name),
  );
  const module = byModule.module ?? byUnit.module;
  if (new Set(units).size > 1 || (byUnit.module && !sameName(byUnit.module, module!)))
    throw new UsageError(
      `"${request.unit}" and "${request.module}" name different savers. Give one of them.`,
    );
  return { unit: units[0], module };
}

async function modulesOf(unit: Unit, image: Image): Promise<UnitModule[]> {
  const modules = await availableModules(unit, image);
  if (modules.length === 0) throw await unavailableError(unit, image);
  return modules.map((module) => ({ unit, module }));
}

/** Throws an error that says whether a module is unknown or unavailable. */
async function throwModuleError(name: string, units: Unit[], image: Image): Promise<never> {
  for (const unit of units) {
    const module = unit.modules.find((each) => sameName(each.name, name));
    if (module) throw await unavailableError(unit, image, [module]);
  }
  const names = units.length === 1 ? units[0]!.modules.map((each) => each.name) : moduleNames(units);
  throw new UsageError(
    `Unknown module "${name}". ${suggest(name, names) || '"dotscr list-units WORD" finds one.'}`,
  );
}

/** Keeps the modules that have all of these settings. If none has, staging reports the unknown key. */
function withSettings(list: UnitModule[], keys: string[]): UnitModule[] {
  const themeKeys = Object.values(THEME_KEYS).flat();
  const moduleKeys = keys.filter((key) => !themeKeys.some((name) => sameName(name, key)));
  const matching = list.filter(({ module }) => moduleKeys.every((key) => settingNamed(module.settings, key)));
  return matching.length > 0 ? matching : list;
}

async function unavailableError(unit: Unit, image: Image, modules = unit.modules): Promise<UsageError> {
  return new UsageError(
    unit.demoOnly
      ? `${unit.name} runs on the demo image only: ask for it with --unit.`
      : `${unit.name} ${await whyUnavailable(unit, image, modules)}.`,
  );
}

/** A module's share of random picks, after `[weights]` and `[pick]`. */
export function weightOf(entry: UnitModule, config: Config): number {
  if (exclusionOf(entry, config)) return 0;
  const { unit, module } = entry;
  const share = (config.weights.get(unit.name.toLowerCase()) ?? unit.weight) / unit.modules.length;
  return config.weights.get(nameOf(namesOf(entry)).toLowerCase()) ?? (module.ownerOnly ? 0 : share);
}

/** Why `[pick]` leaves a module out, if it does. */
export function exclusionOf(entry: UnitModule, { pick }: Config): string | undefined {
  const isIn = (names: string[]): boolean =>
    names.some((name) => sameName(name, entry.unit.name) || sameName(name, nameOf(namesOf(entry))));
  if (isIn(pick.exclude)) return 'is in [pick] exclude';
  return pick.only.length === 0 || isIn(pick.only) ? undefined : 'is not in [pick] only';
}
