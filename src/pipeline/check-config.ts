import { unknownUnit } from '../plugins/units/library.js';
import { splitName } from '../plugins/units/module.js';
import { choice, type Setting, THEME_KEYS } from '../plugins/units/settings.js';
import type { Module, Unit } from '../plugins/units/validate.js';
import { allowed, findSetting, parseValue, settingNamed, takes } from '../plugins/units/values.js';
import type { Catalogue } from '../steps/pick/catalogue.js';
import { UsageError } from '../system/errors.js';
import { findByName, sameName } from '../system/names.js';
import type { App } from './app.js';
import { findSettings, type FoundSettings, hasChoicesToFind } from './choices.js';

/** What `UNIT` or `UNIT/MODULE` names. */
interface Scope {
  /** As the unit spells it. */
  name: string;
  unit: Unit;
  modules: readonly Module[];
}

/** The theme's settings before their choices have been found. */
const THEME = Object.values(THEME_KEYS).map(([key, label]) => choice(key, [], { label, discover: () => [] }));

/** Throws if the configuration names a unit, module, setting or value that does not exist. */
export async function checkConfig(catalogue: Catalogue, app: App): Promise<void> {
  const { file, weights, pick, units } = app.config;
  const at = <T>(place: string, check: () => T): T => {
    try {
      return check();
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${file}: ${place}: ${error.message}`) : error;
    }
  };
  const lists = { '[weights]': weights.keys(), '[pick] only': pick.only, '[pick] exclude': pick.exclude };
  for (const [place, names] of Object.entries(lists))
    for (const name of names) at(place, () => scopeOf(name, catalogue));

  for (const [name, keys] of units) {
    const scope = at(`[unit.${name}]`, () => scopeOf(name, catalogue));
    if (!scope) continue;
    const needsFiles = [...keys.keys()].some((key) =>
      [...settingsNamed(key, scope).values()].some(hasChoicesToFind),
    );
    const found = needsFiles ? await findSettings(scope.unit, catalogue.image, app) : undefined;
    for (const [key, values] of keys)
      for (const value of values) at(`[unit.${scope.name}]`, () => checkValue(key, value, scope, found));
  }
}

/** A broken unit has none, and is reported elsewhere. */
function scopeOf(name: string, { units, broken }: Catalogue): Scope | undefined {
  const parts = splitName(name);
  if (broken.some((each) => sameName(each.name, parts.unit))) return undefined;
  const unit = units.find((each) => sameName(each.name, parts.unit));
  if (!unit) throw unknownUnit(units, name);
  if (parts.module === undefined) return { name: unit.name, unit, modules: unit.modules };
  const module = findByName(unit.modules, (each) => each.name, parts.module, 'module');
  return { name: `${unit.name}/${module.name}`, unit, modules: [module] };
}

/** The setting that a key means in each module that has it. */
function settingsNamed(key: string, { modules }: Scope, found?: FoundSettings): Map<Module, Setting> {
  return new Map(
    modules.flatMap((module) => {
      const own = found?.modules.get(module) ?? module.settings;
      const setting = settingNamed([...own, ...(found?.theme ?? THEME)], key);
      return setting ? [[module, setting]] : [];
    }),
  );
}

/** At least one module must take the value. One whose files are missing may, for all that is known. */
function checkValue(key: string, value: string, scope: Scope, found?: FoundSettings): void {
  const settings = [...settingsNamed(key, scope, found)];
  if (settings.length === 0)
    findSetting([...scope.modules.flatMap((module) => module.settings), ...THEME], key, scope.name);
  if (settings.some(([, setting]) => hasChoicesToFind(setting) || takes(setting, value))) return;

  const [, first] = settings[0]!;
  if (settings.every(([, setting]) => allowed(setting) === allowed(first))) parseValue(first, value);
  const choices = settings.map(([module, setting]) => `${module.name} takes ${allowed(setting)}`);
  throw new UsageError(`${first.key}: no module takes "${value}". ${choices.join('; ')}.`);
}
