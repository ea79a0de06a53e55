import { decode1252, decodeUnicode, splitLines } from '../system/text.js';

export const WIN_INI = 'WINDOWS/WIN.INI';
export const SYSTEM_INI = 'WINDOWS/SYSTEM.INI';
export const PROGMAN_INI = 'WINDOWS/PROGMAN.INI';

/** The lines of a text file of Windows 3.1, which is in Windows-1252 unless a modern editor saved it as Unicode. */
export function windowsLines(bytes: Buffer): string[] {
  return splitLines(decodeUnicode(bytes) ?? decode1252(bytes));
}

export function sectionOf(line: string): string | undefined {
  return /^[ \t]*\[([^\]]*)\]/.exec(line)?.[1]?.trim();
}

/** The key and value of a line that is neither a comment nor a section's header. */
export function entryOf(line: string): [key: string, value: string] | undefined {
  const equals = line.indexOf('=');
  const key = line.slice(0, equals).trim();
  if (equals < 0 || key === '' || key.startsWith(';') || sectionOf(line) !== undefined) return undefined;
  const value = line
    .slice(equals + 1)
    .replace(/^[ \t]+/, '')
    .replace(/(?<![ \t])[ \t]+$/, '');
  return [key, /^(["']).*\1$/s.test(value) ? value.slice(1, -1) : value];
}

/** The words of a value such as `load=clock.exe, calc.exe`. */
export function splitWords(value = ''): string[] {
  return value.split(/[\s,]+/).filter(Boolean);
}

/** An INI file read by Windows' rules: letter case is ignored, and the first section or key of a name wins. */
export class WindowsIni {
  constructor(private readonly lines: readonly string[]) {}

  get(section: string, key: string): string | undefined {
    return this.entries(section).find(([name]) => name.toLowerCase() === key.toLowerCase())?.[1];
  }

  entries(section: string): [key: string, value: string][] {
    const start = this.lines.findIndex((line) => sectionOf(line)?.toLowerCase() === section.toLowerCase());
    const rest = start < 0 ? [] : this.lines.slice(start + 1);
    const end = rest.findIndex((line) => sectionOf(line) !== undefined);
    return (end < 0 ? rest : rest.slice(0, end)).map(entryOf).filter((entry) => entry !== undefined);
  }
}
