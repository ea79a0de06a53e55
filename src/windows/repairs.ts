import { fileNameOf } from '../system/containers/paths.js';
import { sameName } from '../system/names.js';
import { decodeUnicode } from '../system/text.js';
import type { Drive } from './drive.js';
import { dropKeys, type LineEdit, setKey } from './edits.js';
import { PROGMAN_INI, sectionOf, SYSTEM_INI, windowsLines } from './ini.js';
import { filesNamedIn, formerFolder, onDrive } from './references.js';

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

/** The Sound Blaster of dosbox.conf. A driver that looks elsewhere stops the boot with an error message. */
const SOUND_CARD = { port: '220', int: '7', dmachannel: '1', hdmachannel: '5' };

/** Windows stops and waits for a key if a file on one of these lines is missing. */
const FILE_KEYS: [file: string, section: string, keys: RegExp][] = [
  [SYSTEM_INI, '386Enh', /^(device|netcard3?|transport|netmisc|secondnet)$/i],
  [PROGMAN_INI, 'Groups', /^group/i],
];

/** Any edit gives a file CRLF and Windows-1252. Some programs keep binary data under the name of an INI file. */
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
  return files.length > 0 ? [{ what, files, edit: () => undefined }] : [];
}

export function folderRepairs(drive: Drive, paths: string[]): Repair[] {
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

export function hardwareRepairs(drive: Drive): Repair[] {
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

export function soundCardRepairs(drive: Drive): Repair[] {
  const ini = drive.ini(SYSTEM_INI);
  return Object.entries(SOUND_CARD).flatMap(([key, needed]) => {
    const value = ini.get('sndblst.drv', key) ?? needed;
    const what = `Changed the Sound Blaster's ${key} from ${value} to ${needed}, as the emulated card has it.`;
    return value === needed ? [] : { what, files: [SYSTEM_INI], edit: setKey('sndblst.drv', key, needed) };
  });
}

function iniFilesOf(files: string[]): string[] {
  return [...new Set(files.filter((file) => /^WINDOWS\/[^/]+\.INI$/.test(file)))].sort();
}

function pathRewriter(former: string | undefined): (text: string) => string {
  const paths = former && new RegExp(`${former.replace(/\W/g, '\\$&')}(?![\\w.~-])`, 'gi');
  return (text) => (paths ? text.replace(paths, 'C:\\WINDOWS') : text);
}
