import { writeFileSync } from 'node:fs';
import type { Context } from '../../system/context.js';
import { sameName } from '../../system/names.js';
import type { Drive } from '../../windows/drive.js';
import { addDevice, type LineEdit, setKey } from '../../windows/edits.js';
import type { Zip } from '../../windows/image.js';
import { sectionOf, SYSTEM_INI, WIN_INI, WindowsIni, windowsLines } from '../../windows/ini.js';
import { unpackZip } from '../../windows/layout.js';
import { filesNamedIn, onDrive } from '../../windows/references.js';
import { findRepairs, lineEndRepairs, type Repair } from '../../windows/repairs.js';
import { editText, readOrEmpty } from './edit.js';

/** A payload's INI files in this folder hold lines to add to those of the same name in WINDOWS. */
export const LINES_FOLDER = 'DOTSCR/';

const SETTINGS_FILES = [SYSTEM_INI, WIN_INI];

/** Sections that describe the hardware. A payload's line in these is kept only if it names one of the payload's files. */
const MACHINE_SECTIONS = /^(boot|boot\.description|386enh|keyboard|windows|.*\.drv)$/i;

type IniFilter = (section: string, key: string, value: string) => boolean;

/** Unpacks the image and then the unit's zips over it. The `merged` INI files have lines from several zips. */
export async function unpack(
  zips: Zip[],
  drive: Drive,
  { log, signal }: Context,
): Promise<{ repairs: Repair[]; merged: string[] }> {
  const repairs: Repair[] = [];
  const merged: string[] = [];
  const merge = (file: string, original: Buffer, added: string, wanted?: IniFilter): void => {
    writeFileSync(drive.path(file), editText(original, editsOf(windowsLines(drive.read(added)), wanted)));
    merged.push(file);
  };

  for (const [index, { name, path }] of zips.entries()) {
    log.debug(`Unpacking ${path}`);
    const display = displayDriverOf(drive);
    const inis = SETTINGS_FILES.filter((file) => drive.has(file));
    const originals = new Map(inis.map((file) => [file, drive.read(file)]));
    const files = await unpackZip(path, drive.dir, signal);
    repairs.push(...(index === 0 ? findRepairs : lineEndRepairs)(drive, files));
    for (const file of files.filter(holdsAddedLines)) {
      const target = file.replace(LINES_FOLDER, 'WINDOWS/');
      merge(target, readOrEmpty(drive.path(target)), file);
    }

    // Some of dot_scr's payloads replace the INI files with their author's, which name drivers that the image lacks.
    const newDisplay = displayDriverOf(drive);
    if (!newDisplay || newDisplay === display || onDrive(drive, newDisplay)) continue;
    for (const [file, original] of originals) {
      if (!files.includes(file)) continue;
      log.debug(`${name} is for another Windows, so its ${file} only adds to the image's`);
      merge(file, original, file, usableAdditions(original, files, drive));
    }
  }
  return { repairs, merged };
}

/** The edits that put an INI file's entries, or the `wanted` ones, into another. */
export function editsOf(lines: string[], wanted: IniFilter = () => true): LineEdit[] {
  const ini = new WindowsIni(lines);
  const sections = lines.flatMap((line) => sectionOf(line) ?? []);
  return sections.flatMap((section) =>
    ini
      .entries(section)
      .filter(([key, value]) => wanted(section, key, value))
      .map(([key, value]) => (isDevice(section, key) ? addDevice(value) : setKey(section, key, value))),
  );
}

/** Takes the entries of a payload's INI file that the image lacks and can use, such as a video codec's. */
function usableAdditions(original: Buffer, files: string[], drive: Drive): IniFilter {
  const image = new WindowsIni(windowsLines(original));
  return (section, key, value) => {
    const named = filesNamedIn(value).map((file) => onDrive(drive, file));
    if (named.includes(undefined)) return false;
    const installs = named.some((file) => files.includes(file ?? ''));
    if (isDevice(section, key)) return installs;
    return !image.get(section, key) && (installs || !MACHINE_SECTIONS.test(section));
  };
}

function holdsAddedLines(file: string): boolean {
  return file.startsWith(LINES_FOLDER) && /^[^/]+\/[^/]+\.INI$/.test(file);
}

function isDevice(section: string, key: string): boolean {
  return sameName(section, '386Enh') && sameName(key, 'device');
}

function displayDriverOf(drive: Drive): string | undefined {
  return drive.ini(SYSTEM_INI).get('boot', 'display.drv')?.toUpperCase();
}
