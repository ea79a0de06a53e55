import { statSync } from 'node:fs';
import { filesOf, type Member, memberFrom } from '../../../system/containers/members.js';
import { fileNameOf } from '../../../system/containers/paths.js';
import type { Drive } from '../../../windows/drive.js';
import { cardFor, coloursOf, displayDriver, soundDrivers } from '../../../windows/drivers.js';
import { type LineEdit, setKey } from '../../../windows/edits.js';
import {
  foreignDevices,
  foreignHooks,
  foreignNetwork,
  foreignSound,
} from '../../../windows/foreign-drivers.js';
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

/** One way to fit a Windows to the emulated machine. */
export interface Refit {
  /** To add to the image. */
  files: Member[];
  /** Of SYSTEM.INI. */
  edits: LineEdit[];
  changes: string[];
  /** Nothing if the Windows keeps its own. */
  display: StockDriver | undefined;
}

/** The files that the input offers, by name. Of two with one name, the first counts. */
export type Supply = Map<string, Member>;

export function supplyOf(members: Member[]): Supply {
  const lastFirst = filesOf(members).reverse();
  return new Map(lastFirst.map((member) => [fileNameOf(member.path), member]));
}

/** Whether there is a file of a driver that would improve a stock Windows. */
export function hasDrivers(supply: Supply): boolean {
  return [SUPER_VGA, WAVE, MUSIC].some(({ files }) => files.some((file) => supply.has(file)));
}

/**
 * The ways to try, the likeliest first. `cardIsSet` says that the owner has chosen a card for the driver that
 * is there. A driver for an unknown card comes last, since it may boot to a garbled picture.
 */
export function refitsFor(drive: Drive, supply: Supply, cardIsSet: boolean): Refit[] {
  const { present } = displayDriver(drive);
  const known = present && (cardIsSet || cardFor(drive) !== undefined);
  const colours = coloursOf(drive.ini(SYSTEM_INI));
  const own = (wanted: boolean): Refit[] => (wanted ? [refit(drive, supply, undefined, false)] : []);
  const stock = (display: StockDriver): Refit[] =>
    display.files.every((file) => isAvailable(file, drive, supply))
      ? [false, true].map((strictly) => refit(drive, supply, display, strictly))
      : [];
  return [
    ...own(known && colours === 256),
    ...stock(SUPER_VGA),
    ...own(known && colours === 16),
    ...stock(VGA),
    ...own(present && !known),
  ];
}

function refit(drive: Drive, supply: Supply, display: StockDriver | undefined, strictly: boolean): Refit {
  const has = (file: string): boolean => isAvailable(file, drive, supply);
  const sound = foreignSound(drive, strictly);
  const devices = display || sound.lines.length > 0 ? [foreignDevices(drive, strictly)] : [];
  const foreign = [sound, ...devices, foreignNetwork(drive), foreignHooks(drive)];
  const lacks = (kind: 'wave' | 'midi', working: RegExp): boolean =>
    !soundDrivers(drive, kind).some(
      ({ file, present }) =>
        present && working.test(file) && !sound.lines.join().toUpperCase().includes(file),
    );
  // A Sound Blaster's MIDI driver is for its socket: music needs one for the FM chip.
  const added = [lacks('wave', /^S(ND)?B/) && WAVE, lacks('midi', /ADLIB|FM/) && MUSIC]
    .filter((driver) => driver !== false)
    .filter(({ files }) => files.every(has));
  const drivers = [...(display ? [display] : []), ...added];
  const extras = Object.entries(display?.extras ?? {}).filter(([, file]) => has(file));
  const toCopy = [...drivers.flatMap(({ files }) => files), ...extras.map(([, file]) => file)]
    .filter((file) => !onDrive(drive, file))
    .map((file) => ({ ...supply.get(file)!, path: `WINDOWS/SYSTEM/${file}` }));
  const removed = foreign.flatMap(({ lines }) => lines);
  const from = displayDriver(drive).file || 'none';
  return {
    display,
    files: [...toCopy, ...(added.includes(MUSIC) ? midiMap(drive) : [])],
    edits: [
      ...foreign.flatMap(({ edits }) => edits()),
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

function isAvailable(file: string, drive: Drive, supply: Supply): boolean {
  return onDrive(drive, file) !== undefined || supply.has(file);
}
