import type { Config } from '../../config/config.js';
import type { SettingValue, SettingValues } from '../../recipe.js';
import { UsageError } from '../../system/errors.js';
import { findByName, sameName, suggest } from '../../system/names.js';
import { type Random, seededRandom } from '../../system/random.js';
import { firstOutside1252 } from '../../system/text.js';
import type { Drive } from '../../windows/drive.js';
import { type ModuleName, nameOf } from './module.js';
import { type Choice, type ChoiceSetting, listChoices, type Setting } from './settings.js';

const MAX_CHOICES_LISTED = 100;
const SYNONYMS: Record<string, string> = { yes: 'on', true: 'on', no: 'off', false: 'off' };

/** Replaces the declared choices with those found in the staged files. */
export function discoverChoices(settings: readonly Setting[], drive: Drive): Setting[] {
  return settings.map((setting) =>
    setting.kind === 'choice' && setting.discover
      ? { ...setting, choices: listChoices(setting.discover(drive)), discover: undefined }
      : setting,
  );
}

/** The setting with this key or, failing that, with this label. */
export function settingNamed(settings: readonly Setting[], name: string): Setting | undefined {
  return (
    settings.find(({ key }) => sameName(key, name)) ??
    settings.find(({ key, label = key }) => sameName(label, name))
  );
}

/** Like `settingNamed`, but an unknown name is an error. */
export function findSetting(settings: readonly Setting[], name: string, owner: string): Setting {
  return settingNamed(settings, name) ?? findByName(settings, ({ key }) => key, name, `${owner} setting`);
}

/**
 * The values that the configuration gives each of a module's settings. `[unit.UNIT/MODULE]` overrides
 * `[unit.UNIT]`. A value that the setting does not accept is left out, since it is meant for another module of the
 * unit.
 */
export function configuredValues(
  sections: Config['units'],
  name: ModuleName,
  settings: readonly Setting[],
): Map<Setting, string[]> {
  const configured = new Map<Setting, string[]>();
  for (const section of [name.unit, nameOf(name)]) {
    for (const [key, values] of sections.get(section.toLowerCase()) ?? []) {
      const setting = settingNamed(settings, key);
      const accepted = values.filter((value) => setting && accepts(setting, value));
      if (setting && accepted.length > 0) configured.set(setting, accepted);
    }
  }
  return configured;
}

export function accepts(setting: Setting, typed: string): boolean {
  try {
    parseValue(setting, typed);
    return true;
  } catch {
    return false;
  }
}

/** Uses the seed to choose each setting's value: among those that `wanted` gives for it, or else among all. */
export function chooseValues(
  settings: readonly Setting[],
  wanted: (setting: Setting) => readonly SettingValue[] | undefined,
  seed: number,
): SettingValues {
  const values: SettingValues = {};
  for (const setting of settings) {
    const random = seededRandom(seed, `setting ${setting.key}`);
    const pool = wanted(setting)?.map((value) => parseValue(setting, String(value)));
    values[setting.key] = pool ? random.oneOf(pool) : randomValue(setting, values, random);
  }
  return values;
}

/** Checks what a person typed against the declaration, and returns it in its stored form. */
export function parseValue(setting: Setting, typed: string): SettingValue {
  const refuse = (expected: string, more = ''): never => {
    const found = JSON.stringify(typed.length > 60 ? `${typed.slice(0, 60)}…` : typed);
    throw new UsageError(`${setting.key}: expected ${expected}, found ${found}. ${more}`.trim());
  };
  if (setting.kind === 'range') {
    const digits = typed.replace(setting.suffix || /$/, '').trim();
    const value = /^[-+]?\d+$/.test(digits) ? Number(digits) : NaN;
    const fits = value >= setting.min && value <= setting.max;
    const onStep = (value - setting.min) % (setting.step ?? 1) === 0;
    return fits && onStep ? value : refuse(`a whole number from ${describeAllowed(setting)}`);
  }
  if (setting.kind === 'choice') {
    const labels = setting.choices.map(({ label }) => String(label));
    return (
      findChoice(setting, typed.trim())?.label ??
      refuse('one of its choices', suggest(typed, labels, MAX_CHOICES_LISTED))
    );
  }
  const line = typed.normalize('NFC');
  if (/\p{Cc}/u.test(line)) refuse('one line with no control characters');
  const unsupported = firstOutside1252(line);
  if (unsupported) refuse('text that Windows 3.1 can show', `Windows-1252 has no "${unsupported}".`);
  if (line.length > setting.maxLength) refuse(`at most ${setting.maxLength} characters`);
  return line;
}

/** What the program reads for each setting, by key. */
export function rawValues(settings: readonly Setting[], values: SettingValues): SettingValues {
  const raw = (setting: Setting, value: SettingValue = ''): SettingValue =>
    setting.kind === 'choice' ? (findChoice(setting, String(value))?.value ?? '') : value;
  return Object.fromEntries(settings.map((setting) => [setting.key, raw(setting, values[setting.key])]));
}

/** Whether the other settings let this one have an effect. */
export function hasEffect(setting: Setting, values: SettingValues): boolean {
  return Object.entries(setting.when ?? {}).every(([key, needed]) =>
    [needed].flat().includes(values[key] ?? ''),
  );
}

/** The settings that belong in the caption. */
export function captioned(settings: readonly Setting[], values: SettingValues): Setting[] {
  return settings.filter((setting) => setting.caption !== false && hasEffect(setting, values));
}

export function shownValue(setting: Setting, values: SettingValues): string {
  return `${values[setting.key]}${setting.kind === 'range' ? (setting.suffix ?? '') : ''}`;
}

/** Each captioned setting's label and value. */
export function describeValues(settings: readonly Setting[], values: SettingValues): string[] {
  return captioned(settings, values).map((each) => `${each.label ?? each.key} ${shownValue(each, values)}`);
}

/** A setting without the choices that only the owner may make. */
export function withoutOwnerOnly<T extends Setting>(setting: T): T {
  if (setting.kind !== 'choice' || !setting.ownerOnly) return setting;
  const { choices, ownerOnly } = setting;
  return { ...setting, choices: choices.filter(({ label }) => !ownerOnly.includes(label)) };
}

/** Describes the values that a setting accepts, such as `1 to 10`. */
export function describeAllowed(setting: Setting): string {
  if (setting.kind === 'text') return `text of up to ${setting.maxLength} characters`;
  if (setting.kind === 'range') {
    return `${setting.min} to ${setting.max}${setting.step ? ` in steps of ${setting.step}` : ''}`;
  }
  return setting.discover ? 'as found in the image' : setting.choices.map(({ label }) => label).join(' | ');
}

function randomValue(setting: Setting, earlier: SettingValues, random: Random): SettingValue {
  if (setting.kind === 'text') return random.oneOf(setting.samples);
  if (setting.kind === 'range') {
    const [min, max] = setting.random ?? [setting.min, setting.max];
    const step = setting.step ?? 1;
    return min + step * random.integer(0, Math.floor((max - min) / step));
  }
  const labels = withoutOwnerOnly(setting).choices.map(({ label }) => label);
  if (labels.length === 0) throw new Error(`the image has no choices for the setting ${setting.key}`);
  const avoided = setting.differsFrom === undefined ? undefined : earlier[setting.differsFrom];
  const preferred = (setting.random ?? labels).filter((label) => labels.includes(label) && label !== avoided);
  return random.oneOf(preferred.length > 0 ? preferred : labels);
}

function findChoice({ choices }: ChoiceSetting, typed: string): Choice | undefined {
  const by = (field: keyof Choice, name: string): Choice | undefined =>
    choices.find((choice) => sameName(String(choice[field]), name));
  const synonym = Object.hasOwn(SYNONYMS, typed.toLowerCase()) ? SYNONYMS[typed.toLowerCase()] : undefined;
  return by('label', typed) ?? by('value', typed) ?? (synonym ? by('label', synonym) : undefined);
}
