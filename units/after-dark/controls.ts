import { choice, range, type Setting, type SettingOptions, type SettingValue, toggle } from 'dotscr';

/** One of the four slots on a module's control panel: a setting, or a fixed value. */
export type Control = Setting | number;

interface ListOptions extends SettingOptions {
  /** The labels that the random pick draws from. */
  random?: readonly SettingValue[];
  ownerOnly?: readonly SettingValue[];
}

interface GaugeOptions extends SettingOptions {
  suffix?: string;
  random?: readonly [number, number];
}

const MAX_POSITION = 100;

/** A slot that is empty or holds a button. */
export const NONE = 0;
export const MUSIC_ALWAYS = MAX_POSITION;
export const SOUND_ON = 1;
export const CLEAR_FIRST = checkbox('Clear Screen First');
export const SPEEDS = { Slowest: 0, Slow: 20, Medium: 40, Fast: 60, Fastest: 80 };

export function checkbox(label: string, options: ListOptions = {}): Setting {
  return toggle(keyFor(label), { label, ...options });
}

/** A drop-down list, stored as the index of its item. */
export function menu(label: string, items: readonly string[], options: ListOptions = {}): Setting {
  const choices = items.map((item, index) => ({ label: item, value: index }));
  return choice(keyFor(label), choices, { label, ...options });
}

/** A slider that shows words, each with the position at which it begins. */
export function slider(label: string, stops: Record<string, number>, options: ListOptions = {}): Setting {
  const choices = Object.entries(stops).map(([word, position]) => ({ label: word, value: position }));
  choices.sort((a, b) => a.value - b.value);
  return choice(keyFor(label), choices, { label, ...options });
}

/** A slider of times. The random pick stops at `longest`, as later ones would stall a clip or outlast it. */
export function timer(label: string, stops: Record<string, number>, longest: string): Setting {
  const random = Object.keys(stops).filter((word) => stops[word]! <= stops[longest]!);
  return slider(label, stops, { random });
}

/** How long Screen Posters show a picture. The collections have different words for the shortest time. */
export function posterDelay(shortest: string): Setting {
  const longer = ['30 sec.', '1 min.', '2 min.', '5 min.', '10 min.', '20 min.', '30 min.'];
  const stops = Object.fromEntries([shortest, ...longer].map((word, index) => [word, index * 13]));
  return timer('Delay', { ...stops, '1 hr.': 99 }, shortest);
}

/** Stops named by the numbers from `first` to `last`, each at ten times its number. */
export function tens(first: number, last: number): Record<string, number> {
  return Object.fromEntries(
    Array.from({ length: last - first + 1 }, (_, index) => [first + index, (first + index) * 10]),
  );
}

/** Leaves a setting out of the caption, because no clip is long enough to show its effect. */
export function uncaptioned(setting: Setting): Setting {
  return { ...setting, caption: false };
}

/** A slider that shows a number. With more numbers than positions, it offers those of every fifth position. */
export function gauge(label: string, min: number, max: number, options: GaugeOptions = {}): Setting {
  if (max - min <= MAX_POSITION) return range(keyFor(label), min, max, { label, ...options });
  const positions = Array.from({ length: MAX_POSITION / 5 + 1 }, (_, index) => index * 5);
  const choices = positions.map((position) => ({ label: numberAt(position, min, max), value: position }));
  const [least, most] = options.random ?? [min, max];
  const random = choices.map((each) => each.label).filter((number) => number >= least && number <= most);
  return choice(keyFor(label), choices, { label, random });
}

export function percent(label: string, min = 0, options: GaugeOptions = {}): Setting {
  return gauge(label, min, 100, { suffix: '%', ...options });
}

/** The number that After Dark 1 and 2 show, and give the module, for a gauge's position. */
export function numberAt(position: number, min: number, max: number): number {
  return position === MAX_POSITION
    ? max
    : min + Math.floor((position * (max - min + 1)) / (MAX_POSITION + 1));
}

/** The first position at which a gauge shows this number. */
export function positionOf(number: number, min: number, max: number): number {
  return Math.ceil(((number - min) * (MAX_POSITION + 1)) / (max - min + 1));
}

/** `Clear Screen First` becomes `ClearScreenFirst`, which needs no quotes in a shell. */
function keyFor(label: string): string {
  return label.replace(/'/g, '').replace(/(?:^|\W+)(\w)/g, (_, first: string) => first.toUpperCase());
}
