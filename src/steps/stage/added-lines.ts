import { writeFileSync } from 'node:fs';
import { sameName } from '../../system/names.js';
import type { Drive } from '../../windows/drive.js';
import { addDevice, type LineEdit, setKey } from '../../windows/edits.js';
import { sectionOf, WindowsIni, windowsLines } from '../../windows/ini.js';
import { editText } from './edit.js';

/** A payload's INI files in this folder hold lines to add to those of the same name in WINDOWS. */
export const LINES_FOLDER = 'DOTSCR/';

/** Adds the lines that a payload with these files brings, and returns the files that got them. */
export function addLines(drive: Drive, files: string[]): string[] {
  return files
    .filter((file) => file.startsWith(LINES_FOLDER) && /^[^/]+\/[^/]+\.INI$/.test(file))
    .map((file) => {
      const target = `WINDOWS/${file.slice(LINES_FOLDER.length)}`;
      const own = drive.has(target) ? drive.read(target) : Buffer.of();
      writeFileSync(drive.path(target), editText(own, editsOf(windowsLines(drive.read(file)))));
      return target;
    });
}

export function editsOf(lines: string[]): LineEdit[] {
  const ini = new WindowsIni(lines);
  return lines
    .flatMap((line) => sectionOf(line) ?? [])
    .flatMap((section) =>
      ini
        .entries(section)
        .map(([key, value]) =>
          sameName(section, '386Enh') && sameName(key, 'device')
            ? addDevice(value)
            : setKey(section, key, value),
        ),
    );
}
