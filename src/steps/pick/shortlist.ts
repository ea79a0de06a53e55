import type { Config } from '../../config/config.js';
import { findUnit, warnAboutBroken } from '../../plugins/units/library.js';
import type { Candidate } from '../../plugins/units/module.js';
import { THEME_KEYS } from '../../plugins/units/settings.js';
import type { Unit } from '../../plugins/units/validate.js';
import { findSetting, parseValue } from '../../plugins/units/values.js';
import type { Logger } from '../../system/context.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { findByName, sameName } from '../../system/names.js';
import { demoImage, type Image } from '../../windows/image.js';
import { availableModules, whyUnavailable } from './availability.js';
import { allAvailableModules, type Catalogue } from './catalogue.js';
import type { UnitModule } from './picked.js';

/** What was asked for. Whatever is left out is picked at random. */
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
  checkConfiguredNames(catalogue, config);
  const unit = request.unit === undefined ? undefined : findUnit(catalogue, request.unit);
  if (!unit) warnAboutBroken(catalogue, log);
  const image = unit?.demoOnly ? await demoImage(catalogue.image.folder) : catalogue.image;
  const available = unit ? await modulesOf(unit, image) : await allAvailableModules(catalogue, log);
  const named = available.filter(({ module }) => sameName(module.name, request.module ?? module.name));
  if (request.module !== undefined && named.length === 0)
    await refuseModule(request.module, unit ? [unit] : catalogue.units, image);
  const modules = withSettings(named, Object.keys(request.settings ?? {}));

  const askedByName = unit !== undefined || request.module !== undefined;
  const weights = modules.map((each) => (catalogue.failed.has(each.unit) ? 0 : weightOf(each, config)));
  // What was asked for by name runs even if it is kept out of random picks.
  const fallback = askedByName && weights.every((weight) => weight === 0) ? 1 : 0;
  const candidates = modules
    .map(({ unit, module }, i) => ({ unit: unit.name, module: module.name, weight: weights[i] || fallback }))
    .filter(({ weight }) => weight > 0);
  if (candidates.length > 0) return { image, modules, candidates };
  let cause = `${config.file} excludes every unit`;
  if (modules.every((each) => catalogue.failed.has(each.unit))) cause = 'every unit failed its trial';
  if (modules.length === 0) cause = `no unit has its payloads in ${image.folder}`;
  throw new UsageError(`There is nothing to pick: ${cause}. "dotscr list-units" shows what each one needs.`);
}

async function modulesOf(unit: Unit, image: Image): Promise<UnitModule[]> {
  const modules = await availableModules(unit, image);
  if (modules.length === 0) throw await unavailableError(unit, image);
  return modules.map((module) => ({ unit, module }));
}

/** Throws an error that says whether a module is unknown or unavailable. */
async function refuseModule(name: string, units: Unit[], image: Image): Promise<never> {
  const declared = units.flatMap((unit) => unit.modules.map((module) => ({ unit, module })));
  const { unit, module } = findByName(declared, (each) => each.module.name, name, 'module');
  throw await unavailableError(unit, image, [module]);
}

/** Keeps the modules that have all of these settings. If none has, staging reports the unknown key. */
function withSettings(list: UnitModule[], keys: string[]): UnitModule[] {
  const themeKeys = Object.values(THEME_KEYS).flat();
  const moduleKeys = keys.filter((key) => !themeKeys.some((name) => sameName(name, key)));
  const matching = list.filter(({ module }) =>
    moduleKeys.every((name) =>
      module.settings.some(({ key, label }) => sameName(key, name) || sameName(label ?? key, name)),
    ),
  );
  return matching.length > 0 ? matching : list;
}

async function unavailableError(unit: Unit, image: Image, modules = unit.modules): Promise<UsageError> {
  return new UsageError(
    unit.demoOnly
      ? `${unit.name} runs on the demo image only: ask for it with --unit.`
      : `${unit.name} ${await whyUnavailable(unit, image, modules)}.`,
  );
}

/** A module's share of random picks, after `[weights]` and `[pick] exclude`. */
export function weightOf({ unit, module }: UnitModule, config: Config): number {
  const [unitName, moduleName] = [unit.name.toLowerCase(), `${unit.name}/${module.name}`.toLowerCase()];
  if (config.pick.exclude.some((name) => [unitName, moduleName].includes(name.toLowerCase()))) return 0;
  const share = (config.weights.get(unitName) ?? unit.weight) / unit.modules.length;
  return config.weights.get(moduleName) ?? (module.ownerOnly ? 0 : share);
}

/** Throws if the configuration names an unknown unit, module or setting, so that a typo shows on every run. */
function checkConfiguredNames({ units, broken }: Catalogue, config: Config): void {
  const inSection = (section: string, name: string, check: (unit: Unit) => void): void => {
    const [unitName = ''] = name.split('/');
    if (broken.some((unit) => sameName(unit.name, unitName))) return;
    try {
      check(findByName(units, (unit) => unit.name, unitName, 'unit'));
    } catch (error) {
      throw new UsageError(`${config.file}: [${section}]: ${messageOf(error)}`);
    }
  };
  for (const name of config.weights.keys()) inSection('weights', name, (unit) => checkModule(unit, name));
  for (const name of config.pick.exclude) inSection('pick', name, (unit) => checkModule(unit, name));
  for (const [name, keys] of config.units) inSection(`unit.${name}`, name, (unit) => checkValues(unit, keys));
}

/** `name` is `UNIT` or `UNIT/MODULE`. */
function checkModule(unit: Unit, name: string): void {
  if (name.includes('/'))
    findByName(unit.modules, (each) => each.name, name.slice(unit.name.length + 1), 'module');
}

function checkValues(unit: Unit, keys: Map<string, string[]>): void {
  const settings = unit.modules.flatMap((module) => module.settings);
  for (const [key, values] of keys) {
    const setting = findSetting(settings, key, unit.name);
    // Choices that depend on the image, or on the module, can only be checked when they are used.
    const variesByModule = settings.some((other) => other !== setting && other.key === setting.key);
    if ('discover' in setting || variesByModule) continue;
    for (const value of values) parseValue(setting, value);
  }
}
