import type { SettingValue } from '../../recipe.js';
import type { Drive } from '../../windows/drive.js';

export interface SettingOptions {
  /** The name in captions, if it is not the key. */
  label?: string;
  /** False keeps the setting out of the caption. */
  caption?: boolean;
  /** The values that other settings must have for this one to have an effect. Only then does the caption name it. */
  when?: Record<string, SettingValue | readonly SettingValue[]>;
}

export interface RangeSetting extends SettingOptions {
  kind: 'range';
  key: string;
  min: number;
  max: number;
  step?: number;
  /** Follows the number in captions, such as `%`. */
  suffix?: string;
  /** A narrower range for the random pick. `--set` may still use the whole range. */
  random?: readonly [number, number];
}

/** `label` is what people read and type, and what a recipe stores; `value` is what the program reads. */
export interface Choice {
  label: SettingValue;
  value: SettingValue;
}

/** A list of values that are their own labels, a map from label to value, or a list that mixes values and pairs. */
export type Choices = readonly (SettingValue | Choice)[] | Readonly<Record<string, SettingValue>>;

export interface ChoiceSetting extends SettingOptions {
  kind: 'choice';
  key: string;
  choices: Choice[];
  /** The labels that the random pick draws from, if some make dull clips. `--set` may use any label. */
  random?: readonly SettingValue[];
  /** Labels that could get an account reported. No random pick draws them, and no extension is offered them. */
  ownerOnly?: readonly SettingValue[];
  /** The key of an earlier setting whose label the random pick avoids. */
  differsFrom?: string;
  /** Finds the choices in the staged files (fonts, pictures), in place of the declared ones. */
  discover?(drive: Drive): Choices;
}

export interface TextSetting extends SettingOptions {
  kind: 'text';
  key: string;
  /** The texts that the random pick draws from. */
  samples: readonly string[];
  maxLength: number;
}

export type Setting = RangeSetting | ChoiceSetting | TextSetting;

type RangeOptions = Omit<RangeSetting, 'kind' | 'key' | 'min' | 'max'>;
type ChoiceOptions = Omit<ChoiceSetting, 'kind' | 'key' | 'choices'>;

/** A whole number from `min` to `max`. */
export function range(key: string, min: number, max: number, options: RangeOptions = {}): RangeSetting {
  return { kind: 'range', key, min, max, ...options };
}

export function choice(key: string, choices: Choices, options: ChoiceOptions = {}): ChoiceSetting {
  return { kind: 'choice', key, choices: listChoices(choices), ...options };
}

/** `Off` or `On`, written as 0 or 1. */
export function toggle(key: string, options: ChoiceOptions = {}): ChoiceSetting {
  return choice(key, { Off: 0, On: 1 }, options);
}

/** One line of text in Windows-1252. */
export function text(
  key: string,
  samples: readonly string[],
  options: SettingOptions & { maxLength?: number } = {},
): TextSetting {
  return { kind: 'text', key, samples, maxLength: 255, ...options };
}

export function listChoices(choices: Choices): Choice[] {
  if (!isList(choices)) return Object.entries(choices).map(([label, value]) => ({ label, value }));
  return choices.map((item) => (typeof item === 'object' ? item : { label: item, value: item }));
}

function isList(choices: Choices): choices is readonly (SettingValue | Choice)[] {
  return Array.isArray(choices);
}

/** The key and the label of each setting of the desktop's theme. `--set` accepts either, with any unit. */
export const THEME_KEYS = {
  scheme: ['Color Schemes', 'Scheme'],
  pattern: ['Pattern', 'Pattern'],
  wallpaper: ['Wallpaper', 'Wallpaper'],
} as const;
