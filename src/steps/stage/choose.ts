import type { Setting } from '../../plugins/units/settings.js';
import { chooseValues, findSetting } from '../../plugins/units/values.js';
import type { Recipe, SettingValue, SettingValues } from '../../recipe.js';
import { sameName } from '../../system/names.js';
import type { Picked } from '../pick/picked.js';
import { fromThemeChoice } from './theme.js';

/** Where a run's values come from, in order of precedence. The seed decides the rest. */
export interface ValueSources {
  /** The recipe of a run that is being replayed. */
  recipe?: Recipe;
  /** From `--set`: the module's settings or the theme's. */
  settings?: SettingValues;
  /** From `[unit.NAME]`: lists for the seed to choose from. */
  pools?: Map<string, string[]>;
}

export function chooseSettings(
  { unit, module, seed }: Picked,
  declared: { module: Setting[]; theme: Setting[] },
  { recipe, settings = {}, pools = new Map() }: ValueSources,
): { module: SettingValues; theme: SettingValues } {
  const all = [...declared.module, ...declared.theme];
  const owner = unit.modules.length > 1 ? module.name : unit.name;
  const set = new Map(Object.entries(settings).map(([key, value]) => [findSetting(all, key, owner), value]));
  const fixed = (setting: Setting, stored?: SettingValues): SettingValue[] | undefined => {
    const value = stored?.[setting.key] ?? set.get(setting);
    return value === undefined ? undefined : [value];
  };
  const pool = ({ key, label = '' }: Setting): string[] | undefined =>
    [...pools].find(([name]) => sameName(name, key) || sameName(name, label))?.[1];
  const widened = declared.module.map((setting) => accepting(setting, recipe?.settings[setting.key]));
  return {
    module: chooseValues(widened, (setting) => fixed(setting, recipe?.settings) ?? pool(setting), seed),
    theme: chooseValues(declared.theme, (each) => fixed(each, recipe && fromThemeChoice(recipe.theme)), seed),
  };
}

/** A replay keeps a stored number or text, even if the setting's limits have since changed. */
function accepting(setting: Setting, stored: SettingValue | undefined): Setting {
  if (setting.kind === 'range' && typeof stored === 'number') return { ...setting, min: stored, max: stored };
  return setting.kind === 'text' && stored !== undefined ? { ...setting, maxLength: Infinity } : setting;
}
