import { fileNameOf } from '../system/containers/paths.js';
import { sameName } from '../system/names.js';
import { decodeUnicode } from '../system/text.js';
import type { Drive } from './drive.js';
import { dropKeys, editSection, type LineEdit, setKey } from './edits.js';
import { entryOf, PROGMAN_INI, sectionOf, splitWords, SYSTEM_INI, WIN_INI, windowsLines } from './ini.js';
import { filesNamedIn, formerFolder, onDrive } from './references.js';
import { startupGroup } from './startup-group.js';

/** A change to the INI files of a Windows that was installed on another machine. */
export interface Repair {
  /** For the owner, as a sentence. */
  what: string;
  files: string[];
  edit: LineEdit;
}

/** Keys that tie Windows to a disk or a network, each with the values that do no harm. */
const HARDWARE_KEYS: [section: string, key: string, harmless: RegExp][] = [
  ['boot', 'network.drv', /^$/],
  ['386Enh', 'PermSwapDOSDrive', /^$/],
  ['386Enh', 'PermSwapSizeK', /^$/],
  ['386Enh', 'PagingDrive', /^(c:?)?$/i],
  ['386Enh', 'PagingFile', /^c:\\(windows\\)?[^\\]+$/i],
  ['386Enh', '32BitDiskAccess', /^(off|no|false|0)$/i],
  ['386Enh', '32BitFileAccess', /^(off|no|false|0)$/i],
];

/** The Sound Blaster of dosbox.conf. A driver with other settings stops the boot with an error message. */
const SOUND_CARD = { port: '220', int: '7', dmachannel: '1', hdmachannel: '5' };

/** Windows stops and waits for a key if a file on one of these lines is missing. */
const FILE_KEYS: [file: string, section: string, keys: RegExp][] = [
  [SYSTEM_INI, '386Enh', /^(device|netcard3?|transport|netmisc|secondnet)$/i],
  [PROGMAN_INI, 'Groups', /^group/i],
];

/** Finds what would stop this Windows from booting to an empty desktop. Call it before unpacking a unit's zips. */
export function findRepairs(drive: Drive, files: string[]): Repair[] {
  // `folderRepairs` comes last, since it changes the text by which the others find their lines.
  return [
    ...lineEndRepairs(drive, files),
    ...hardwareRepairs(drive),
    ...soundCardRepairs(drive),
    ...startupRepairs(drive),
    ...folderRepairs(drive, files),
  ];
}

/**
 * Rewrites INI files that have other line ends or a Unicode encoding. Binary files with that extension are left
 * alone.
 */
export function lineEndRepairs(drive: Drive, paths: string[]): Repair[] {
  const files = iniFilesOf(paths).filter((file) => {
    const bytes = drive.read(file);
    const lines = windowsLines(bytes);
    const isText = lines.some(sectionOf) && !lines.some((line) => line.includes('\0'));
    return (
      isText &&
      (decodeUnicode(bytes) !== undefined || /(?<!\r)\n|\r(?![\r\n])/.test(bytes.toString('latin1')))
    );
  });
  const what = `Rewrote ${files.map(fileNameOf).join(', ')} as DOS text, with CRLF line ends.`;
  // Every edited file is written as Windows-1252 with CRLF, so the edit itself need change nothing.
  return files.length > 0 ? [{ what, files, edit: () => undefined }] : [];
}

/** Points the paths in the INI files at C:\WINDOWS, if Windows was installed in another folder. */
function folderRepairs(drive: Drive, paths: string[]): Repair[] {
  const former = formerFolder(drive);
  if (!former) return [];
  const rewrite = pathRewriter(former);
  const files = iniFilesOf(paths).filter((file) =>
    windowsLines(drive.read(file)).some((line) => rewrite(line) !== line),
  );
  return [
    {
      what: `Changed ${former} to C:\\WINDOWS in the INI files.`,
      files,
      edit: (line) => line && rewrite(line),
    },
  ];
}

/** Removes the lines for the old machine's disks and network, and those whose file is missing. */
function hardwareRepairs(drive: Drive): Repair[] {
  const rewrite = pathRewriter(formerFolder(drive));
  const ini = drive.ini(SYSTEM_INI);
  const tied = HARDWARE_KEYS.flatMap(([section, key, harmless]) => {
    const value = ini.get(section, key);
    if (value === undefined || harmless.test(rewrite(value))) return [];
    const edit =
      section === 'boot' ? setKey(section, key, '') : dropKeys(section, (name) => sameName(name, key));
    return { what: `Removed ${key}=${value}, which was for the old machine.`, files: [SYSTEM_INI], edit };
  });
  const missing = FILE_KEYS.flatMap(([file, section, keys]) =>
    drive
      .ini(file)
      .entries(section)
      .filter(
        ([key, value]) =>
          keys.test(key) && filesNamedIn(rewrite(value)).some((name) => !onDrive(drive, name)),
      )
      .map(([key, value]) => ({
        what: `Removed ${key}=${value}, whose file is missing.`,
        files: [file],
        edit: dropKeys(section, (name, other) => name === key && other === value),
      })),
  );
  return [...tied, ...missing];
}

function soundCardRepairs(drive: Drive): Repair[] {
  const ini = drive.ini(SYSTEM_INI);
  return Object.entries(SOUND_CARD).flatMap(([key, needed]) => {
    const value = ini.get('sndblst.drv', key) ?? needed;
    const what = `Changed the Sound Blaster's ${key} from ${value} to ${needed}, as the emulated card has it.`;
    return value === needed ? [] : { what, files: [SYSTEM_INI], edit: setKey('sndblst.drv', key, needed) };
  });
}

/** A program that starts with Windows would cover the desktop, or be a second screensaver. */
function startupRepairs(drive: Drive): Repair[] {
  const repairs: Repair[] = [];
  const stop = (programs: string[], place: string, file: string, edit: LineEdit): void => {
    const what = `Stopped ${programs.join(', ')} from starting with Windows (${place}).`;
    if (programs.length > 0) repairs.push({ what, files: [file], edit });
  };
  for (const key of ['load', 'run']) {
    const programs = splitWords(drive.ini(WIN_INI).get('windows', key));
    stop(programs, `${key}=`, WIN_INI, removePrograms(programs, key));
  }
  stop(startupGroup(drive), 'the StartUp group', PROGMAN_INI, setKey('Settings', 'Startup', '(None)'));
  const shell = drive.ini(SYSTEM_INI).get('boot', 'shell');
  if (shell && !/(^|\\)progman(\.exe)?$/i.test(shell) && onDrive(drive, 'PROGMAN.EXE')) {
    stop([shell], 'shell=', SYSTEM_INI, setKey('boot', 'shell', 'progman.exe'));
  }
  return repairs;
}

/** Removes only these programs, because a payload's WIN.INI may have added others to the same line. */
function removePrograms(programs: string[], key: string): LineEdit {
  return editSection('windows', (lines) =>
    lines.map((line) => {
      const [name = '', value] = entryOf(line) ?? [];
      const rest = splitWords(value).filter((program) => !programs.includes(program));
      return sameName(name, key) ? `${name}=${rest.join(' ')}` : line;
    }),
  );
}

function iniFilesOf(files: string[]): string[] {
  return [...new Set(files.filter((file) => /^WINDOWS\/[^/]+\.INI$/.test(file)))].sort();
}

function pathRewriter(former: string | undefined): (text: string) => string {
  const paths = former && new RegExp(`${former.replace(/\W/g, '\\$&')}(?![\\w.~-])`, 'gi');
  return (text) => (paths ? text.replace(paths, 'C:\\WINDOWS') : text);
}
