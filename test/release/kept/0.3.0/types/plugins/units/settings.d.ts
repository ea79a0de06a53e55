import type { SettingValue } from '../../recipe.js';
import type { Drive } from '../../windows/drive.js';
export interface SettingOptions {
    /** The name in captions, if it is not the key. */
    label?: string;
    /** False keeps the setting out of the caption. */
    caption?: boolean;
    /** The values that other settings must have for this one to show. Only then does the caption name it. */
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
    /** A narrower range for the random pick. `--set` may still use the whole. */
    random?: readonly [number, number];
}
/** `label` is what people read and type, and what a recipe stores; `value` is what the program reads. */
export interface Choice {
    label: SettingValue;
    value: SettingValue;
}
/** A list of values that are their own labels, a map from label to value, or a list of both. */
export type Choices = readonly (SettingValue | Choice)[] | Readonly<Record<string, SettingValue>>;
export interface ChoiceSetting extends SettingOptions {
    kind: 'choice';
    key: string;
    choices: Choice[];
    /** The labels that the random pick draws from, where some are dull. `--set` may use any. */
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
export declare function range(key: string, min: number, max: number, options?: RangeOptions): RangeSetting;
export declare function choice(key: string, choices: Choices, options?: ChoiceOptions): ChoiceSetting;
/** `Off` or `On`, written as 0 or 1. */
export declare function toggle(key: string, options?: ChoiceOptions): ChoiceSetting;
/** One line of text in Windows-1252. */
export declare function text(key: string, samples: readonly string[], options?: SettingOptions & {
    maxLength?: number;
}): TextSetting;
export declare function listChoices(choices: Choices): Choice[];
/** The key and the label of each setting of the Theme unit. `--set` takes either, beside a unit's own. */
export declare const THEME_KEYS: {
    readonly scheme: readonly ["Color Schemes", "Scheme"];
    readonly pattern: readonly ["Pattern", "Pattern"];
    readonly wallpaper: readonly ["Wallpaper", "Wallpaper"];
};
export {};
