import { win32 } from 'node:path';
import { sameName } from '../system/names.js';
import type { Drive } from './drive.js';
import { dropKeys, type LineEdit, setKey } from './edits.js';
import { splitWords, SYSTEM_INI } from './ini.js';
import { filesNamedIn, onDrive } from './references.js';

const SOUND_KEYS = /^(wave|midi|aux|mixer)\d?$/i;
const MICROSOFT_SOUND = /^(SNDBLST2?|MSADLIB|ADLIB|VSBD|VADLIBD)\./i;
/** Creative's own drivers, for the emulated card and its predecessors, and the one for the PC speaker. */
const CREATIVE_SOUND = /^(SB16\w*|SBP\w*|SB20\w*|SBFM|VSBPD|SPEAKER)\./i;

/** Virtual devices that come with Windows, Workgroups, Video for Windows or Win32s, and need no card. */
const HARMLESS_DEVICES = /^(VTDA|VTDAPI|VPMTD|VCOMM|SERIAL|LPT|IFSMGR|VCACHE|VSHARE|VXDLDR|DVA|W32S)\./i;
const NETWORK_KEYS = /^(netcard3?|transport|netmisc|secondnet)$/i;

/** Lines of SYSTEM.INI for what the emulated machine lacks, and the edits that remove them. */
export interface UnsupportedLines {
  lines: string[];
  edits(): LineEdit[];
}

/** Drivers for other sound cards, which would stop the boot with an error. With `microsoftOnly`, Creative's count too. */
export function unsupportedSound(drive: Drive, microsoftOnly: boolean): UnsupportedLines {
  return linesOf(drive, 'drivers', (key, file) => SOUND_KEYS.test(key) && !isEmulated(file, microsoftOnly));
}

/** A card's virtual devices can have any name, so whatever is not known to be harmless counts. */
export function unsupportedDevices(drive: Drive, microsoftOnly: boolean): UnsupportedLines {
  return linesOf(
    drive,
    '386Enh',
    (key, file) => /^device$/i.test(key) && !HARMLESS_DEVICES.test(file) && !isEmulated(file, microsoftOnly),
  );
}

/** The edits give Windows for Workgroups the settings that its Setup writes for a machine with no network. */
export function unsupportedNetwork(drive: Drive): UnsupportedLines {
  const { lines, edits } = linesOf(
    drive,
    '386Enh',
    (key) => NETWORK_KEYS.test(key) || /^network$/i.test(key),
  );
  const reset = (): LineEdit[] => [
    setKey('386Enh', 'network', '*dosnet,*vnetbios'),
    dropKeys('boot', (key) => /^secondnet\.drv$/i.test(key)),
  ];
  return { lines, edits: () => (lines.length > 0 ? [...edits(), ...reset()] : []) };
}

/** The drivers on the `drivers=` line that other programs keep in their own folders, which the image leaves out. */
export function thirdPartyDrivers(drive: Drive): UnsupportedLines {
  const loaded = splitWords(drive.ini(SYSTEM_INI).get('boot', 'drivers'));
  const hooks = loaded.filter((file) => file.includes('\\') && !onDrive(drive, file)?.startsWith('WINDOWS/'));
  const edits = (): LineEdit[] => [
    setKey('boot', 'drivers', loaded.filter((file) => !hooks.includes(file)).join(' ')),
    dropKeys('drivers', (_, value) => hooks.some((file) => sameName(file, value))),
  ];
  return { lines: hooks.map((file) => `drivers=${file}`), edits: () => (hooks.length > 0 ? edits() : []) };
}

function isEmulated(file: string, microsoftOnly: boolean): boolean {
  return MICROSOFT_SOUND.test(file) || (!microsoftOnly && CREATIVE_SOUND.test(file));
}

function linesOf(
  drive: Drive,
  section: string,
  unwanted: (key: string, file: string) => boolean,
): UnsupportedLines {
  const matches = (key: string, value: string): boolean =>
    filesNamedIn(value).some((file) => onDrive(drive, file) && unwanted(key, win32.basename(file)));
  const entries = drive.ini(SYSTEM_INI).entries(section);
  const lines = entries.filter((entry) => matches(...entry)).map((entry) => entry.join('='));
  return { lines, edits: () => [dropKeys(section, matches)] };
}
