import type { SettingValue } from '../recipe.js';
/**
 * Called with each line of a file, and then once with `undefined` to append. It returns the text that takes
 * the line's place, which may be several lines; `undefined` leaves the line as it is and `null` drops it.
 */
export type LineEdit = (line: string | undefined) => string | null | undefined | void;
/** Sets a key, and adds it or its section where missing. */
export declare function setKey(section: string, key: string, value: SettingValue): LineEdit;
export declare function setKeys(section: string, values: Readonly<Record<string, SettingValue>>): LineEdit;
/** Adds programs to `load=` in WIN.INI, so that Windows starts them minimised. */
export declare function addToLoad(...programs: string[]): LineEdit;
/** Adds a `device=` line to `[386Enh]` in SYSTEM.INI, where that key repeats. */
export declare function addDevice(driver: string): LineEdit;
export declare function dropKeys(section: string, unwanted: (key: string, value: string) => boolean): LineEdit;
/** Gives `change` the lines of the first section of that name, the only one that Windows reads. */
export declare function editSection(section: string, change: (lines: string[]) => string[]): LineEdit;
