import type { Config } from '../../config/config.js';
import type { Library } from '../../plugins/units/library.js';
import type { Unit } from '../../plugins/units/validate.js';
import { findSetting, parseValue } from '../../plugins/units/values.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { findByName, sameName } from '../../system/names.js';
import type { UnitModule } from './picked.js';

/** A module's share of random picks, after `[weights]` and `[pick] exclude`. */
export function weightOf({ unit, module }: UnitModule, config: Config): number {
  const [unitName, moduleName] = [unit.name.toLowerCase(), `${unit.name}/${module.name}`.toLowerCase()];
  if (config.pick.exclude.some((name) => [unitName, moduleName].includes(name.toLowerCase()))) return 0;
  const share = (config.weights.get(unitName) ?? unit.weight) / unit.modules.length;
  return config.weights.get(moduleName) ?? (module.ownerOnly ? 0 : share);
}

/** Throws if the configuration names an unknown unit, module or setting, so that a typo shows on every run. */
export function checkConfiguredNames({ units, broken }: Library, config: Config): void {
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
