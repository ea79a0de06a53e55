import { statSync } from 'node:fs';
import { filesOf, type Member, memberFrom } from '../../../system/containers/members.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import type { Drive } from '../../../windows/drive.js';
import { cardFor, coloursOf, displayDriver, soundDrivers } from '../../../windows/drivers.js';
import { type LineEdit, setKey } from '../../../windows/edits.js';
import {
  unsupportedDevices,
  thirdPartyDrivers,
  unsupportedNetwork,
  unsupportedSound,
} from '../../../windows/unsupported-drivers.js';
import { SYSTEM_INI } from '../../../windows/ini.js';
import { onDrive } from '../../../windows/references.js';
import {
  MIDI_MAP,
  MUSIC,
  type StockDriver,
  SUPER_VGA,
  VGA,
  WAVE,
  withAdLibSetup,
} from '../../../windows/stock-drivers.js';

/** One choice of drivers for a Windows, and the changes that install them. */
export interface DriverPlan {
  /** The files to add to the image. */
  files: Member[];
  /** The edits to SYSTEM.INI. */
  edits: LineEdit[];
  /** Sentences for the report. */
  changes: string[];
  /** Undefined if the Windows keeps its own display driver. */
  display: StockDriver | undefined;
}

/** The input's files by name, from which drivers can be taken. Of two with the same name, the first wins. */
export type AvailableFiles = Map<string, Member>;

export function availableFilesOf(members: Member[]): AvailableFiles {
  const lastFirst = filesOf(members).reverse();
  return new Map(lastFirst.map((member) => [fileNameOf(member.path), member]));
}

/** Whether any file of the 256-colour, sound or music drivers is available. */
export function hasDrivers(available: AvailableFiles): boolean {
  return [SUPER_VGA, WAVE, MUSIC].some(({ files }) => files.some((file) => available.has(file)));
}

/**
 * The plans to try, the best first. `cardIsSet` says that the owner has set `[record] machine` for the installed
 * driver. A driver for an unknown card comes last, since it may boot to a garbled picture.
 */
export function driverPlansFor(drive: Drive, available: AvailableFiles, cardIsSet: boolean): DriverPlan[] {
  const { present } = displayDriver(drive);
  const known = present && (cardIsSet || cardFor(drive) !== undefined);
  const colours = coloursOf(drive.ini(SYSTEM_INI));
  const own = (wanted: boolean): DriverPlan[] =>
    wanted ? [planFor(drive, available, undefined, false)] : [];
  const stock = (display: StockDriver): DriverPlan[] =>
    display.files.every((file) => isAvailable(file, drive, available))
      ? [false, true].map((microsoftOnly) => planFor(drive, available, display, microsoftOnly))
      : [];
  return [
    ...own(known && colours === 256),
    ...stock(SUPER_VGA),
    ...own(known && colours === 16),
    ...stock(VGA),
    ...own(present && !known),
  ];
}

function planFor(
  drive: Drive,
  available: AvailableFiles,
  display: StockDriver | undefined,
  microsoftOnly: boolean,
): DriverPlan {
  const has = (file: string): boolean => isAvailable(file, drive, available);
  const sound = unsupportedSound(drive, microsoftOnly);
  const devices = display || sound.lines.length > 0 ? [unsupportedDevices(drive, microsoftOnly)] : [];
  const unsupported = [sound, ...devices, unsupportedNetwork(drive), thirdPartyDrivers(drive)];
  const lacks = (kind: 'wave' | 'midi', working: RegExp): boolean =>
    !soundDrivers(drive, kind).some(
      ({ file, present }) =>
        present && working.test(file) && !sound.lines.join().toUpperCase().includes(file),
    );
  // A Sound Blaster's MIDI driver drives only its external MIDI port, so music needs a driver for the FM chip.
  const added = [lacks('wave', /^S(ND)?B/) && WAVE, lacks('midi', /ADLIB|FM/) && MUSIC]
    .filter((driver) => driver !== false)
    .filter(({ files }) => files.every(has));
  const drivers = [...(display ? [display] : []), ...added];
  const extras = Object.entries(display?.extras ?? {}).filter(([, file]) => has(file));
  const toCopy = [...drivers.flatMap(({ files }) => files), ...extras.map(([, file]) => file)]
    .filter((file) => !onDrive(drive, file))
    .map((file) => ({ ...available.get(file)!, path: `WINDOWS/SYSTEM/${file}` }));
  const removed = unsupported.flatMap(({ lines }) => lines);
  const from = displayDriver(drive).file || 'none';
  return {
    display,
    files: [...toCopy, ...(added.includes(MUSIC) ? midiMap(drive) : [])],
    edits: [
      ...unsupported.flatMap(({ edits }) => edits()),
      ...drivers.flatMap(({ edits }) => edits()),
      ...extras.map(([key, file]) => setKey('boot', key, file.toLowerCase())),
    ],
    changes: [
      ...(display ? [`Switched the display from ${from} to ${display.files[0]} (${display.name}).`] : []),
      ...(removed.length > 0 ? [`Removed what was for the old machine: ${removed.join(', ')}.`] : []),
      ...added.map(({ name, files }) => `Added the ${name} driver, ${files[0]}.`),
    ],
  };
}

function midiMap(drive: Drive): Member[] {
  if (!drive.has(MIDI_MAP)) return [];
  const { mtime } = statSync(drive.path(MIDI_MAP));
  return [memberFrom(MIDI_MAP, withAdLibSetup(drive.read(MIDI_MAP)), mtime)];
}

function isAvailable(file: string, drive: Drive, available: AvailableFiles): boolean {
  return onDrive(drive, file) !== undefined || available.has(file);
}
