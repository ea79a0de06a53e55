import { decode1252 } from '../system/text.js';
import type { Drive } from './drive.js';
import { PROGMAN_INI } from './ini.js';
import { onDrive } from './references.js';

/** The names of the StartUp group in the commonest translations of Windows. */
const STARTUP = /^(startup|autostart|(groupe de )?démarrage|inicio|avvio|opstarten|iniciar)$/i;

/** Offsets in a group file of Program Manager, and in one of its items. */
const GROUP = { name: 22, itemCount: 32, items: 34 };
const ITEM_COMMAND = 20;

/** The commands in the group that Program Manager runs when it starts. */
export function startupGroup(drive: Drive): string[] {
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
