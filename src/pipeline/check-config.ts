import { unknownUnit } from '../plugins/units/library.js';
import { splitName } from '../plugins/units/module.js';
import { choice, type Setting, THEME_KEYS } from '../plugins/units/settings.js';
import type { Module, Unit } from '../plugins/units/validate.js';
import { accepts, describeAllowed, findSetting, parseValue, settingNamed } from '../plugins/units/values.js';
import type { Catalogue } from '../steps/pick/catalogue.js';
import { UsageError } from '../system/errors.js';
import { findByName, sameName } from '../system/names.js';
import type { App } from './app.js';
import { findSettings, type FoundSettings, hasChoicesToFind } from './choices.js';

/** The unit and modules that a name of the form `UNIT` or `UNIT/MODULE` refers to. */
interface Scope {
  /** The name in the unit's own letter case, for messages. */
  name: string;
  unit: Unit;
  modules: readonly Module[];
}

/** The theme's settings, with no choices yet. Those are known only once the Windows image is unpacked. */
const THEME = Object.values(THEME_KEYS).map(([key, label]) => choice(key, [], { label, discover: () => [] }));

/** Throws if the configuration names a unit, module, setting or value that does not exist. */
export async function checkConfig(catalogue: Catalogue, app: App): Promise<void> {
  const { file, weights, pick, units } = app.config;
  const withLocation = <T>(location: string, check: () => T): T => {
    try {
      return check();
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${file}: ${location}: ${error.message}`) : error;
    }
  };
  const lists = { '[weights]': weights.keys(), '[pick] only': pick.only, '[pick] exclude': pick.exclude };
  for (const [location, names] of Object.entries(lists))
    for (const name of names) withLocation(location, () => scopeOf(name, catalogue));

  for (const [name, keys] of units) {
    const scope = withLocation(`[unit.${name}]`, () => scopeOf(name, catalogue));
    if (!scope) continue;
    const needsFiles = [...keys.keys()].some((key) =>
      [...settingsNamed(key, scope).values()].some(hasChoicesToFind),
    );
    const found = needsFiles ? await findSettings(scope.unit, catalogue.image, app) : undefined;
    for (const [key, values] of keys)
      for (const value of values)
        withLocation(`[unit.${scope.name}]`, () => checkValue(key, value, scope, found));
  }
}

/** Throws if the name is unknown. Returns undefined for a unit whose file is broken, which is reported elsewhere. */
function scopeOf(name: string, { units, broken }: Catalogue): Scope | undefined {
  const parts = splitName(name);
  if (broken.some((each) => sameName(each.name, parts.unit))) return undefined;
  const unit = units.find((each) => sameName(each.name, parts.unit));
  if (!unit) throw unknownUnit(units, name);
  if (parts.module === undefined) return { name: unit.name, unit, modules: unit.modules };
  const module = findByName(unit.modules, (each) => each.name, parts.module, 'module');
  return { name: `${unit.name}/${module.name}`, unit, modules: [module] };
}

/** The setting that `key` refers to, for each module in the scope that has such a setting. */
function settingsNamed(key: string, { modules }: Scope, found?: FoundSettings): Map<Module, Setting> {
  return new Map(
    modules.flatMap((module) => {
      const own = found?.modules.get(module) ?? module.settings;
      const setting = settingNamed([...own, ...(found?.theme ?? THEME)], key);
      return setting ? [[module, setting]] : [];
    }),
  );
}

/**
 * Throws unless at least one module accepts the value. If a setting's choices are unknown, because its files are
 * missing, any value is assumed to be valid.
 */
function checkValue(key: string, value: string, scope: Scope, found?: FoundSettings): void {
  const settings = [...settingsNamed(key, scope, found)];
  if (settings.length === 0) {
    // No module has this key, so this throws an error that suggests similar ones.
    findSetting([...scope.modules.flatMap((module) => module.settings), ...THEME], key, scope.name);
  }
  if (settings.some(([, setting]) => hasChoicesToFind(setting) || accepts(setting, value))) return;

  const [, first] = settings[0]!;
  // If all of the modules accept the same values, the error that `parseValue` throws for one of them says enough.
  if (settings.every(([, setting]) => describeAllowed(setting) === describeAllowed(first)))
    parseValue(first, value);
  const choices = settings.map(([module, setting]) => `${module.name} takes ${describeAllowed(setting)}`);
  throw new UsageError(`${first.key}: no module takes "${value}". ${choices.join('; ')}.`);
}
