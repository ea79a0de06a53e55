import type { Config } from '../../config/config.js';
import { findUnit, type Library } from '../../plugins/units/library.js';
import { findSetting, parseValue } from '../../plugins/units/values.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { findByName, sameName } from '../../system/names.js';
import type { Entry } from './picked.js';

/** A module's share of random picks, after `[weights]` and `[pick] exclude`. */
export function weightOf({ unit, module }: Entry, config: Config): number {
  const [unitName, moduleName] = [unit.name.toLowerCase(), `${unit.name}/${module.name}`.toLowerCase()];
  if (config.pick.exclude.some((name) => [unitName, moduleName].includes(name.toLowerCase()))) return 0;
  const share = (config.weights.get(unitName) ?? unit.weight) / unit.modules.length;
  return config.weights.get(moduleName) ?? (module.ownerOnly ? 0 : share);
}

/** Refuses a configuration that names a unit, module or setting that does not exist, whichever is picked. */
export function checkNames(library: Library, config: Config): void {
  const within = (section: string, name: string, check: (unitName: string) => void): void => {
    const [unitName = ''] = name.split('/');
    if (library.broken.some((unit) => sameName(unit.name, unitName))) return;
    try {
      check(findByName(library.units, (unit) => unit.name, unitName, 'unit').name);
    } catch (error) {
      throw new UsageError(`${config.file}: [${section}]: ${messageOf(error)}`);
    }
  };
  const checkModule = (section: string, name: string): void =>
    within(section, name, (unitName) => {
      const { modules } = findUnit(library, unitName);
      if (name.includes('/'))
        findByName(modules, (each) => each.name, name.slice(unitName.length + 1), 'module');
    });

  for (const name of config.weights.keys()) checkModule('weights', name);
  for (const name of config.pick.exclude) checkModule('pick', name);
  for (const [name, keys] of config.units) {
    within(`unit.${name}`, name, (unitName) => {
      const settings = findUnit(library, unitName).modules.flatMap((module) => module.settings);
      for (const [key, values] of keys) {
        const setting = findSetting(settings, key, unitName);
        // Choices that depend on the image, or on the module, can only be checked when they are used.
        const fixed =
          !('discover' in setting) && settings.every((s) => s === setting || s.key !== setting.key);
        if (fixed) for (const value of values) parseValue(setting, value);
      }
    });
  }
}
