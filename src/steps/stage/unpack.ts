import { writeFileSync } from 'node:fs';
import type { Context } from '../../system/context.js';
import type { Drive } from '../../windows/drive.js';
import { addDevice, type LineEdit, setKey } from '../../windows/edits.js';
import type { Zip } from '../../windows/image.js';
import { sectionOf, WindowsIni, windowsLines } from '../../windows/ini.js';
import { unpackZip } from '../../windows/payload.js';
import { filesNamedIn, onDrive } from '../../windows/references.js';
import { lineEnds, type Repair } from '../../windows/repairs.js';
import { addLines } from './added-lines.js';
import { editText } from './edit.js';
import { findRepairs } from './repair.js';

const SYSTEM_INI = 'WINDOWS/SYSTEM.INI';
const SETTINGS_FILES = [SYSTEM_INI, 'WINDOWS/WIN.INI'];

/** Sections that describe the hardware. A payload's line in these is kept only if it names one of its files. */
const MACHINE_SECTIONS = /^(boot|boot\.description|386enh|keyboard|windows|.*\.drv)$/i;

export interface Unpacked {
  repairs: Repair[];
  /** INI files that combine lines from several zips. */
  merged: string[];
}

/** Unpacks the image and then the unit's zips over it. */
export async function unpack(zips: Zip[], drive: Drive, { log, signal }: Context): Promise<Unpacked> {
  const result: Unpacked = { repairs: [], merged: [] };
  for (const [index, { name, path }] of zips.entries()) {
    log.debug(`Unpacking ${path}`);
    const display = displayDriverOf(drive);
    const inis = SETTINGS_FILES.filter((file) => drive.has(file));
    const originals = new Map(inis.map((file) => [file, drive.read(file)]));
    const files = await unpackZip(path, drive.dir, signal);
    result.repairs.push(...(index === 0 ? findRepairs : lineEnds)(drive, files));
    result.merged.push(...addLines(drive, files));

    // Some of dot_scr's payloads replace the INI files with their author's, which name drivers that we lack.
    const newDisplay = displayDriverOf(drive);
    if (!newDisplay || newDisplay === display || onDrive(drive, newDisplay)) continue;
    for (const [file, original] of originals) {
      if (!files.includes(file)) continue;
      log.debug(`${name} is for another Windows, so its ${file} only adds to the image's`);
      writeFileSync(
        drive.path(file),
        editText(original, additions(original, drive.read(file), files, drive)),
      );
      result.merged.push(file);
    }
  }
  return result;
}

function displayDriverOf(drive: Drive): string | undefined {
  return drive.ini(SYSTEM_INI).get('boot', 'display.drv')?.toUpperCase();
}

/** The lines of a payload's INI file that the image lacks and can use, such as a video codec's. */
function additions(original: Buffer, replacement: Buffer, files: string[], drive: Drive): LineEdit[] {
  const image = new WindowsIni(windowsLines(original));
  const lines = windowsLines(replacement);
  const payload = new WindowsIni(lines);
  return lines
    .flatMap((line) => sectionOf(line) ?? [])
    .flatMap((section) =>
      payload.entries(section).flatMap(([key, value]) => {
        const named = filesNamedIn(value).map((file) => onDrive(drive, file));
        if (named.includes(undefined)) return [];
        const installs = named.some((file) => files.includes(file ?? ''));
        if (/^386enh$/i.test(section) && /^device$/i.test(key)) return installs ? addDevice(value) : [];
        const wanted = !image.get(section, key) && (installs || !MACHINE_SECTIONS.test(section));
        return wanted ? setKey(section, key, value) : [];
      }),
    );
}
