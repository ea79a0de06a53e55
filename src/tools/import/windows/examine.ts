import type { Config } from '../../../config/config.js';
import { Failure } from '../../../system/errors.js';
import type { Drive } from '../../../windows/drive.js';
import { coloursOf, displayDriver, type Driver, machineFor, soundDrivers } from '../../../windows/drivers.js';
import { SYSTEM_INI } from '../../../windows/ini.js';
import { type Product, productOf } from '../../../windows/product.js';
import { onDrive } from '../../../windows/references.js';
import { MUSIC, SUPER_VGA, WAVE } from '../../../windows/stock-drivers.js';
import type { Boot, Notes, WindowsFacts } from '../report.js';

export const TOO_OLD = unsupported('Windows 3.0 or older');
const TOO_NEW = unsupported('Windows 95, NT or later');
/** Files that only Windows 1 and 2 have, installed or on their disks. */
const EARLY_WINDOWS = /(^|\/)(WIN[12]00\.(BIN|OVL)|MSDOSD\.EXE|WINOLDAP\.GRB)$/;
/** Files that only a 32-bit Windows has. The first group is its folder. */
export const LATER_WINDOWS = /^(.*\/)(SYSTEM\/VMM32\.VXD|SYSTEM32\/NTOSKRNL\.EXE)$/;
/** The message for each unsupported Windows, by a file that identifies its drive or its disks. The first match counts. */
const OTHER_WINDOWS: [RegExp, string][] = [
  [LATER_WINDOWS, TOO_NEW],
  [EARLY_WINDOWS, TOO_OLD],
  [/\/WIN95_\d+\.CAB$/, unsupported('Windows 95')],
  [/\/WIN98_\d+\.CAB$/, unsupported('Windows 98')],
  [/\/PRECOPY1\.CAB$/, unsupported('Windows 95, 98 or Me')],
  [/\/(TXTSETUP\.SIF|NTOSKRNL\.EX_)$/, unsupported('Windows NT or later')],
  // Version 3.1 dropped real mode, and with it this kernel.
  [/\/KERNEL\.EXE$/, unsupported('Windows 3.0')],
];
const HOW_TO_UPGRADE = 'and import them: this Windows is then upgraded';

/** This Windows is at fault, not the host. Other drivers, or another Windows in the input, may still work. */
export class UnusableWindows extends Failure {}

function unsupported(name: string): string {
  return `it is ${name}, which is not supported; dotscr runs 3.1 or 3.11`;
}

/** Says which Windows these files are of, if it is one that dotscr cannot run. */
export function otherWindowsIn(files: string[]): string | undefined {
  return OTHER_WINDOWS.find(([mark]) => files.some((path) => mark.test(`/${path}`)))?.[1];
}

/** Reads which Windows this is. Throws if it is not one that dotscr can run. */
export function identifyWindows(drive: Drive, files: string[], input: string): Product {
  const refuse = (cause: string): never => {
    throw new UnusableWindows(`Cannot import ${input}: ${cause}.`);
  };
  if (files.some((path) => LATER_WINDOWS.test(path))) refuse(TOO_NEW);
  const product = productOf(drive);
  const { version } = product;
  if (version === null ? files.some((path) => EARLY_WINDOWS.test(path)) : Number(version) < 3.1)
    refuse(TOO_OLD);
  for (const file of ['SYSTEM.INI', 'WIN.INI']) {
    if (!onDrive(drive, `\\WINDOWS\\${file}`))
      refuse(`its Windows folder has no ${file}; copy the whole folder`);
  }
  return product;
}

export type WindowsDescription = Pick<Notes, 'found' | 'warnings'> & { windows: WindowsFacts };

export function describeWindows(drive: Drive, boot: Boot | null, config: Config): WindowsDescription {
  const product = productOf(drive);
  const display = displayDriver(drive);
  const wave = soundDrivers(drive, 'wave').filter(({ present }) => present);
  const midi = soundDrivers(drive, 'midi').filter(({ present }) => present);
  const colours = boot?.colours ?? coloursOf(drive.ini(SYSTEM_INI));
  const machine = config.record.machine ?? machineFor(drive);
  const found = [
    `Found ${product.name}.`,
    `Display: ${named([display])}, on DOSBox's ${machine}`,
    `Sound: ${named(wave)}`,
    `Music: ${named(midi)}`,
    boot
      ? `It boots: ${boot.width}x${boot.height} in ${boot.colours === 'more' ? 'over 256' : boot.colours} colours, ` +
        `ready for a screensaver after ${boot.seconds} emulated seconds.` +
        (boot.picture ? `\nIts desktop: ${boot.picture}` : '')
      : 'It was not booted.',
  ];
  const warnings = [
    colours === 16 &&
      `This Windows has only 16 colours, and many screensavers need 256. ` +
        `Find ${SUPER_VGA.files.join(' and ')}, on the disks of Windows 3.11 or in Microsoft's download SVGA.EXE, ${HOW_TO_UPGRADE}.`,
    boot &&
      boot.width !== 640 &&
      `Its screen is ${boot.width}x${boot.height}; most screensavers were drawn for 640x480.`,
    wave.length === 0 &&
      `This Windows has no sound driver, so its clips will be silent. ` +
        `Find ${[...WAVE.files, ...MUSIC.files].join(', ')} on Windows' setup disks, ${HOW_TO_UPGRADE}.`,
    wave.length > 0 &&
      midi.length === 0 &&
      `This Windows has no MIDI driver, so music will be missing. ` +
        `Find ${MUSIC.files.join(' and ')} on Windows' setup disks, ${HOW_TO_UPGRADE}.`,
  ].filter((warning) => typeof warning === 'string');
  const files = (drivers: Driver[]): string[] => drivers.map(({ file }) => file);
  const windows = { ...product, display: display.file, wave: files(wave), midi: files(midi), machine, boot };
  return { found, warnings, windows };
}

function named(drivers: Driver[]): string {
  const names = drivers.map(({ file, description }) => (description ? `${file} (${description})` : file));
  return [...new Set(names)].join(', ') || 'none';
}
