import { sameName } from '../system/names.js';
import { decode1252 } from '../system/text.js';
import type { Drive } from './drive.js';
import { editSection, type LineEdit, setKey } from './edits.js';
import { entryOf, PROGMAN_INI, splitWords, SYSTEM_INI, WIN_INI } from './ini.js';
import { onDrive } from './references.js';
import type { Repair } from './repairs.js';

/** The names of the StartUp group in the commonest translations of Windows. */
const STARTUP = /^(startup|autostart|(groupe de )?démarrage|inicio|avvio|opstarten|iniciar)$/i;

/** Offsets in a group file of Program Manager, and in one of its items. */
const GROUP = { name: 22, itemCount: 32, items: 34 };
const ITEM_COMMAND = 20;

/** A program that starts with Windows would cover the desktop, or be a second screensaver. */
export function startupRepairs(drive: Drive): Repair[] {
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

/** A unit's zip may bring a WIN.INI with programs of its own on the line, and those stay. */
function removePrograms(programs: string[], key: string): LineEdit {
  return editSection('windows', (lines) =>
    lines.map((line) => {
      const [name = '', value] = entryOf(line) ?? [];
      const rest = splitWords(value).filter((program) => !programs.includes(program));
      return sameName(name, key) ? `${name}=${rest.join(' ')}` : line;
    }),
  );
}

/** The commands in the group that Program Manager runs when it starts. */
function startupGroup(drive: Drive): string[] {
  const ini = drive.ini(PROGMAN_INI);
  const chosen = ini.get('Settings', 'Startup')?.toLowerCase();
  return ini.entries('Groups').flatMap(([, file]) => {
    const path = onDrive(drive, file) ?? onDrive(drive, file.split('\\').at(-1) ?? '');
    const group = path === undefined ? undefined : readGroup(drive.read(path));
    return group && (chosen ? group.name.toLowerCase() === chosen : STARTUP.test(group.name))
      ? group.commands
      : [];
  });
}

function readGroup(bytes: Buffer): { name: string; commands: string[] } | undefined {
  if (bytes.toString('latin1', 0, 4) !== 'PMCC') return undefined;
  const word = (at: number): number => (at + 2 <= bytes.length ? bytes.readUInt16LE(at) : 0);
  const textAt = (at: number): string => decode1252(bytes.subarray(at, at + 128)).split(/\p{Cc}/u)[0] ?? '';
  const items = Array.from({ length: word(GROUP.itemCount) }, (_, i) => word(GROUP.items + i * 2));
  return {
    name: textAt(word(GROUP.name)),
    commands: items.filter(Boolean).map((item) => textAt(word(item + ITEM_COMMAND))),
  };
}
