import type { Config } from '../../config/config.js';
import { Failure } from '../../system/errors.js';
import type { Drive } from '../../windows/drive.js';
import { displayDriver, type Driver, soundDrivers } from '../../windows/drivers.js';
import { machineFor } from '../../windows/machine.js';
import { readProgram } from '../../windows/program.js';
import { onDrive } from '../../windows/references.js';
import type { Boot, Plan, WindowsFacts } from './report.js';

const SIXTEEN_COLOURS = /^(VGA|VGAMONO|SUPERVGA|EGA\w*)\.DRV$/;
const GUIDE = 'docs/images.md shows how';

export interface Examined {
  version: string | null;
  display: Driver;
  wave: Driver[];
  midi: Driver[];
  machine: string;
}

/** Reads which Windows this is and what drivers it has. Throws if it is not one that dotscr can run. */
export function examineWindows(drive: Drive, input: string, config: Config): Examined {
  const refuse = (cause: string): never => {
    throw new Failure(`Cannot import ${input}: ${cause}.`);
  };
  if (drive.has('WINDOWS/SYSTEM/VMM32.VXD') || drive.has('WINDOWS/SYSTEM32/NTOSKRNL.EXE')) {
    refuse('it is a 32-bit Windows (95, NT or later), and dotscr runs 3.1 or 3.11');
  }
  const kernel = onDrive(drive, 'KRNL386.EXE') ?? onDrive(drive, 'KRNL286.EXE');
  const program = kernel === undefined ? undefined : readProgram(drive.read(kernel));
  if (program?.kind === '16-bit' && program.windows < 310) {
    refuse('it is Windows 3.0 or older, which has no screensavers; dotscr runs 3.1 or 3.11');
  }
  for (const file of ['SYSTEM.INI', 'WIN.INI']) {
    if (!onDrive(drive, `\\WINDOWS\\${file}`))
      refuse(`its Windows folder has no ${file}; copy the whole folder`);
  }
  const display = displayDriver(drive);
  if (kernel && !display.present)
    refuse(`it lacks the display driver that SYSTEM.INI names, "${display.file}"`);
  const version = program?.kind === '16-bit' ? /\d\.\d+/.exec(program.description)?.[0] : undefined;
  return {
    version: version?.replace(/0$/, '') ?? null,
    display,
    wave: soundDrivers(drive, 'wave'),
    midi: soundDrivers(drive, 'midi'),
    machine: config.record.machine ?? machineFor(drive),
  };
}

export function describeWindows(
  { version, display, machine, ...sound }: Examined,
  boot: Boot | null,
): Pick<Plan, 'found' | 'warnings'> & { facts: WindowsFacts } {
  const [wave = [], midi = []] = [sound.wave, sound.midi].map((drivers) =>
    drivers.filter(({ present }) => present),
  );
  const found = [
    `Found Windows${version ? ` ${version}` : ''}.`,
    `Display: ${named([display])}, on DOSBox's ${machine}`,
    `Sound: ${named(wave)}`,
    `Music: ${named(midi)}`,
    boot
      ? `It boots: ${boot.width}x${boot.height} in ${boot.colours === 'more' ? 'over 256' : boot.colours} colours, ` +
        `ready for a screensaver after ${boot.seconds} emulated seconds.\nIts desktop: ${boot.picture}`
      : 'It was not booted.',
  ];
  const warnings = [
    (boot ? boot.colours === 16 : SIXTEEN_COLOURS.test(display.file)) &&
      `This Windows has only 16 colours, and many screensavers need 256. Install a 256-colour driver (${GUIDE}).`,
    boot &&
      boot.width !== 640 &&
      `Its screen is ${boot.width}x${boot.height}; most screensavers were drawn for 640x480.`,
    wave.length === 0 &&
      `This Windows has no sound driver, so its clips will be silent. Install one (${GUIDE}).`,
    wave.length > 0 &&
      midi.length === 0 &&
      `This Windows has no MIDI driver, so music will be missing (${GUIDE} to add one).`,
  ].filter((warning) => typeof warning === 'string');
  const files = (drivers: Driver[]): string[] => drivers.map(({ file }) => file);
  return {
    found,
    warnings,
    facts: { version, display: display.file, wave: files(wave), midi: files(midi), machine, boot },
  };
}

function named(drivers: Driver[]): string {
  const names = drivers.map(({ file, description }) => (description ? `${file} (${description})` : file));
  return [...new Set(names)].join(', ') || 'none';
}
