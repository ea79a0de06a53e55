import type { Config } from '../../config/config.js';
import type { Setting } from '../../plugins/units/settings.js';
import { chooseValues, configuredValues, findSetting } from '../../plugins/units/values.js';
import type { Recipe, SettingValue, SettingValues } from '../../recipe.js';
import type { Picked } from '../pick/picked.js';
import { fromThemeChoice } from './theme.js';

/** Where a run's values come from, in order of precedence. The seed decides the rest. */
export interface ValueSources {
  /** The recipe of a run that is being replayed. */
  recipe?: Recipe;
  /** From `--set`: the module's settings or the theme's. */
  settings?: SettingValues;
  /** `[unit.NAME]`, with lists for the seed to choose from. */
  configured?: Config['units'];
}

export function chooseSettings(
  { unit, module, seed }: Picked,
  declared: { module: Setting[]; theme: Setting[] },
  { recipe, settings = {}, configured = new Map() }: ValueSources,
): { module: SettingValues; theme: SettingValues } {
  const all = [...declared.module, ...declared.theme];
  const owner = unit.modules.length > 1 ? module.name : unit.name;
  const set = new Map(Object.entries(settings).map(([key, value]) => [findSetting(all, key, owner), value]));
  const fixed = (setting: Setting, stored?: SettingValues): SettingValue[] | undefined => {
    const value = stored?.[setting.key] ?? set.get(setting);
    return value === undefined ? undefined : [value];
  };
  const pools = configuredValues(configured, { unit: unit.name, module: module.name }, all);
  const widened = declared.module.map((setting) => allowStoredValue(setting, recipe?.settings[setting.key]));
  const theme = recipe && fromThemeChoice(recipe.theme);
  return {
    module: chooseValues(widened, (each) => fixed(each, recipe?.settings) ?? pools.get(each), seed),
    theme: chooseValues(declared.theme, (each) => fixed(each, theme) ?? pools.get(each), seed),
  };
}

/** A replay keeps a stored number or text, even if the setting's limits have since changed. */
function allowStoredValue(setting: Setting, stored: SettingValue | undefined): Setting {
  if (setting.kind === 'range' && typeof stored === 'number') return { ...setting, min: stored, max: stored };
  return setting.kind === 'text' && stored !== undefined ? { ...setting, maxLength: Infinity } : setting;
}
