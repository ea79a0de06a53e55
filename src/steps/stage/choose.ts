import { type Setting, THEME_KEYS } from '../../plugins/units/settings.js';
import { chooseValues, findSetting } from '../../plugins/units/values.js';
import type { Recipe, SettingValue, SettingValues, ThemeChoice } from '../../recipe.js';
import { sameName } from '../../system/names.js';
import { seededRandom } from '../../system/random.js';
import type { Picked } from '../pick/picked.js';

/** Where a run's values come from, besides its seed. */
export interface ValueSources {
  /** From `--set`: the unit's settings or the theme's. */
  settings?: SettingValues;
  /** From `[unit.NAME]`: lists for the seed to choose from. */
  pools?: Map<string, string[]>;
  /** A recipe to follow to the letter. */
  recipe?: Recipe;
}

const ERA = { from: Date.UTC(1992, 3, 6), to: Date.UTC(1995, 7, 24) };

export function chooseSettings(
  { unit, module, seed }: Picked,
  declared: { own: Setting[]; theme: Setting[] },
  { settings = {}, pools = new Map(), recipe }: ValueSources,
): { own: SettingValues; theme: SettingValues } {
  const all = [...declared.own, ...declared.theme];
  const owner = unit.modules.length > 1 ? module.name : unit.name;
  const set = new Map(Object.entries(settings).map(([key, value]) => [findSetting(all, key, owner), value]));
  const wanted =
    (stored: SettingValues | undefined, lists: Map<string, string[]>) =>
    (setting: Setting): SettingValue[] | undefined => {
      const value = stored?.[setting.key] ?? set.get(setting);
      if (value !== undefined) return [value];
      return [...lists].find(
        ([name]) => sameName(name, setting.key) || sameName(name, setting.label ?? ''),
      )?.[1];
    };
  // A stored number or text stands, even if the setting would no longer take it.
  const asStored = declared.own.map((setting): Setting => {
    const value = recipe?.settings[setting.key];
    if (setting.kind === 'range' && typeof value === 'number') return { ...setting, min: value, max: value };
    return setting.kind === 'text' && value !== undefined ? { ...setting, maxLength: Infinity } : setting;
  });
  return {
    own: chooseValues(asStored, wanted(recipe?.settings, pools), seed),
    theme: chooseValues(declared.theme, wanted(recipe && fromThemeChoice(recipe.theme), new Map()), seed),
  };
}

/** A moment between the releases of Windows 3.1 and 95, or that time of day today if the unit wants it. */
export function chooseDate({ unit, seed }: Picked, now: Date): string {
  const moment = new Date(seededRandom(seed, 'date').integer(ERA.from / 1000, ERA.to / 1000) * 1000);
  if (unit.calendar === 'today') moment.setUTCFullYear(now.getFullYear(), now.getMonth(), now.getDate());
  return moment.toISOString().slice(0, 19);
}

export function toThemeChoice(values: SettingValues): ThemeChoice {
  const of = (part: keyof ThemeChoice): string => String(values[THEME_KEYS[part][0]]);
  return { scheme: of('scheme'), pattern: of('pattern'), wallpaper: of('wallpaper') };
}

function fromThemeChoice({ scheme, pattern, wallpaper }: ThemeChoice): SettingValues {
  return {
    [THEME_KEYS.scheme[0]]: scheme,
    [THEME_KEYS.pattern[0]]: pattern,
    [THEME_KEYS.wallpaper[0]]: wallpaper,
  };
}
