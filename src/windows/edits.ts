import type { SettingValue } from '../recipe.js';
import { sameName } from '../system/names.js';
import { entryOf, sectionOf, splitWords } from './ini.js';

/**
 * Called with each line of a file, and then once with `undefined` to append. It returns the text that takes
 * the line's place, which may be several lines; `undefined` leaves the line as it is and `null` drops it.
 */
export type LineEdit = (line: string | undefined) => string | null | undefined | void;

/** Sets a key, and adds it or its section where missing. */
export function setKey(section: string, key: string, value: SettingValue): LineEdit {
  return setKeys(section, { [key]: value });
}

export function setKeys(section: string, values: Readonly<Record<string, SettingValue>>): LineEdit {
  return editSection(section, (lines) => {
    for (const [key, value] of Object.entries(values)) {
      const found = lines.some((line) => hasKey(line, key));
      lines = found
        ? lines.map((line) => (hasKey(line, key) ? withValue(line, value) : line))
        : append(lines, entry(key, value));
    }
    return lines;
  });
}

/** Adds programs to `load=` in WIN.INI, so that Windows starts them minimised. */
export function addToLoad(...programs: string[]): LineEdit {
  return editSection('windows', (lines) => {
    const index = lines.findIndex((line) => hasKey(line, 'load'));
    const line = lines[index];
    if (line === undefined) return append(lines, entry('load', programs.join(' ')));
    const loaded = splitWords(entryOf(line)?.[1]);
    const added = programs.filter((program) => !loaded.some((other) => sameName(other, program)));
    return added.length === 0 ? lines : lines.with(index, withValue(line, [...added, ...loaded].join(' ')));
  });
}

/** Adds a `device=` line to `[386Enh]` in SYSTEM.INI, where that key repeats. */
export function addDevice(driver: string): LineEdit {
  return editSection('386Enh', (lines) =>
    lines.some((line) => hasKey(line, 'device') && sameName(entryOf(line)?.[1] ?? '', driver))
      ? lines
      : append(lines, entry('device', driver)),
  );
}

export function dropKeys(section: string, unwanted: (key: string, value: string) => boolean): LineEdit {
  return editSection(section, (lines) => lines.filter((line) => !unwanted(...(entryOf(line) ?? ['', '']))));
}

/** Gives `change` the lines of the first section of that name, the only one that Windows reads. */
export function editSection(section: string, change: (lines: string[]) => string[]): LineEdit {
  let held: string[] | undefined;
  let done = false;
  let last = '';
  const release = (...after: string[]): string | null => {
    const lines = [...change(held ?? []), ...after];
    [held, done] = [undefined, true];
    return lines.length > 0 ? lines.join('\n') : null;
  };
  return (line) => {
    if (line === undefined) {
      const added = held || done ? [] : change([]);
      const header = [...(last.trim() ? [''] : []), `[${oneLine(section)}]`];
      const rest = held ? release() : added.length > 0 ? [...header, ...added].join('\n') : undefined;
      [done, last] = [false, ''];
      return rest;
    }
    last = line;
    const name = sectionOf(line);
    if (held && name !== undefined) return release(line);
    if (held) {
      held.push(line);
      return null;
    }
    if (!done && name !== undefined && sameName(name, section)) held = [];
    return line;
  };
}

function hasKey(line: string, key: string): boolean {
  return sameName(entryOf(line)?.[0] ?? '', key);
}

function withValue(line: string, value: SettingValue): string {
  const [key, old] = entryOf(line) ?? ['', ''];
  return old === String(value) ? line : entry(key, value);
}

function entry(key: string, value: SettingValue): string {
  const plain = oneLine(String(value));
  // Windows strips blanks and one pair of quotes from around a value.
  const needsQuotes = /^[ \t]|[ \t]$/.test(plain) || /^(["']).*\1$/s.test(plain);
  return `${oneLine(key)}=${needsQuotes ? `"${plain}"` : plain}`;
}

/** Adds a line above the blank ones that end a section. */
function append(lines: string[], line: string): string[] {
  return lines.toSpliced(lines.findLastIndex((other) => other.trim() !== '') + 1, 0, line);
}

function oneLine(text: string): string {
  if (!['\r', '\n', '\0', '\x1a'].some((character) => text.includes(character))) return text;
  throw new Error(`an INI file cannot hold the line break or control character in ${JSON.stringify(text)}`);
}
