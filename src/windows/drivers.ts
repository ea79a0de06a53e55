import type { Drive } from './drive.js';
import { SYSTEM_INI, type WindowsIni } from './ini.js';
import { onDrive, programOnDrive } from './references.js';

export interface Driver {
  /** In capitals, without its folder. */
  file: string;
  /** What the driver calls itself; empty if its file is missing. */
  description: string;
  present: boolean;
}

/** `label` is SYSTEM.INI's name for the driver, which is stale if somebody changed drivers by hand. */
export function displayDriver(drive: Drive): Driver & { label: string } {
  const ini = drive.ini(SYSTEM_INI);
  const label = ini.get('boot.description', 'display.drv') ?? '';
  return { ...driverAt(drive, ini.get('boot', 'display.drv') ?? ''), label };
}

/** The drivers for sampled sound or for music. */
export function soundDrivers(drive: Drive, kind: 'wave' | 'midi'): Driver[] {
  return drive
    .ini(SYSTEM_INI)
    .entries('drivers')
    .filter(([key, value]) => key.toLowerCase().replace(/\d$/, '') === kind && value !== '')
    .map(([, value]) => driverAt(drive, value.split(/\s/)[0] ?? ''));
}

function driverAt(drive: Drive, name: string): Driver {
  return {
    file: (name.split(/[\\/]/).at(-1) ?? '').toUpperCase(),
    // The description starts with a prefix for Setup: "DISPLAY : 100, 96, 96 : VGA Color Display".
    description: programOnDrive(drive, name)?.description.replace(/^.*:\s*|\.$/g, '') ?? '',
    present: onDrive(drive, name) !== undefined,
  };
}

/** DOSBox's card for a display driver, by the driver's file name or its descriptions. */
const CARDS: [RegExp, string][] = [
  [/^(SVGA256|DEMO256)\.DRV/, 'svga_et4000'],
  [/PARADISE|PVGA|WESTERN DIGITAL|\bWDC?\b|WD90/, 'svga_paradise'],
  [/ET-?3000/, 'svga_et3000'],
  [/ET-?4|TSENG|\bTLI/, 'svga_et4000'],
  [/\bS3|TRIO/, 'svga_s3'],
  [/^(VGA|VGAMONO|SUPERVGA)\.DRV/, 'svga_et4000'],
  [/^EGA/, 'ega'],
];

/** An unknown driver most likely comes from dot_scr's image, which uses this card. */
const DEFAULT_CARD = 'svga_paradise';

/** The video card that the image's display driver needs. With another, the picture is black or garbled. */
export function machineFor(drive: Drive): string {
  return cardFor(drive) ?? DEFAULT_CARD;
}

/** Undefined if the driver is not known to be for a card that DOSBox emulates. */
export function cardFor(drive: Drive): string | undefined {
  const { file, description, label } = displayDriver(drive);
  const names = `${file} ${label} ${description}`.toUpperCase();
  return CARDS.find(([pattern]) => pattern.test(names))?.[1];
}

/** Windows' own drivers with 16 colours or fewer. */
const FEW_COLOURS = /(^|\\)(VGA|VGAMONO|SUPERVGA|EGA\w*|HERCULES|OLIBW)\.DRV$/i;

/**
 * The number of colours that a SYSTEM.INI selects; 256 means 256 or more. A card maker's driver states it in its
 * label.
 */
export function coloursOf(system: WindowsIni): 16 | 256 {
  const file = system.get('boot', 'display.drv') ?? '';
  const label = file.includes('256') ? '' : (system.get('boot.description', 'display.drv') ?? '');
  return FEW_COLOURS.test(file) || /\b16[ -]colou?rs?\b|\dx16(?![\w.]| ?(bit|bpp|mil))/i.test(label)
    ? 16
    : 256;
}

export interface ScreenMode {
  width: number;
  height: number;
  colours: 16 | 256;
}

/** The size is the one that the display driver's label states, or else VGA's. */
export function screenModeOf(drive: Drive): ScreenMode {
  const [, width = 640, height = 480] = /(\d{3,4}) ?x ?(\d{3,4})/i.exec(displayDriver(drive).label) ?? [];
  return { width: Number(width), height: Number(height), colours: coloursOf(drive.ini(SYSTEM_INI)) };
}
