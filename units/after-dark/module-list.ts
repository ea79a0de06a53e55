import { readFileSync, writeFileSync } from 'node:fs';
import type { CustomEdit } from 'dotscr';

/** An entry of After Dark's list of installed modules, which also stores their settings. */
export interface ListEntry {
  /** The name by which it is selected. Some begin with blanks, to be sorted first. */
  name: string;
  /** Relative to `AFTERDRK`, in capitals and with forward slashes. */
  file: string;
  /** The offset of its four controls, 16 bits each. */
  controls: number;
  /** The offset of its volume, where the version has one. */
  volume?: number;
}

export interface ListFormat {
  path: string;
  maxVolume?: number;
  entries(list: Buffer): ListEntry[];
  /** The list with one more module, whose controls are all 0. */
  append(list: Buffer, module: Pick<ListEntry, 'name' | 'file'>): Buffer;
  /** An empty list, for versions that accept a list that they did not create. */
  empty?: Buffer;
}

const ADS_RECORD = 49;

/** After Dark 1: records of a file name in 13 bytes, a name in 20, the controls, and 8 bytes more. */
export const ADS_1: ListFormat = {
  path: 'WINDOWS/ADMODULE.ADS',
  entries(list) {
    if (list.length % ADS_RECORD !== 0) throw damaged(this, `records of ${ADS_RECORD} bytes`, list);
    return Array.from({ length: list.length / ADS_RECORD }, (_, index) => {
      const at = index * ADS_RECORD;
      return {
        file: textAt(list, at, 13).toUpperCase(),
        name: textAt(list, at + 13, 20),
        controls: at + 33,
      };
    });
  },
  append(list, { name, file }) {
    const record = Buffer.alloc(ADS_RECORD);
    record.write(file, 0, 12, 'latin1');
    record.write(name, 13, 19, 'latin1');
    return Buffer.concat([list, record]);
  },
  empty: Buffer.of(),
};

/** After Dark 2: the same, with a volume after the controls. */
export const ADS_2: ListFormat = {
  ...ADS_1,
  maxVolume: 5,
  entries: (list) => ADS_1.entries(list).map((entry) => ({ ...entry, volume: entry.controls + 8 })),
};

/**
 * After Dark 3: an MFC archive. Its header counts the modules and names their class. Each has a counted name
 * and path, and then 33 bytes with the volume at 4, the default controls at 14 and the chosen ones at 22.
 * A class tag of 2 bytes stands between modules.
 */
export const AS3: ListFormat = {
  path: 'AFTERDRK/ADMODULE.AS3',
  maxVolume: 100,
  entries(list) {
    let at = 0;
    const skip = (length: number): number => {
      if (at + length > list.length) throw damaged(this, 'as many modules as its header counts', list);
      return (at += length) - length;
    };
    const counted = (): string => {
      const length = list[skip(1)]!;
      return textAt(list, skip(length), length);
    };
    const count = list.readUInt16LE(skip(8) + 2);
    skip(list.readUInt16LE(skip(2)));
    return Array.from({ length: count }, (_, index) => {
      if (index > 0) skip(2);
      const [name, path, data] = [counted(), counted(), skip(33)];
      return { name, file: path.toUpperCase().replaceAll('\\', '/'), volume: data + 4, controls: data + 22 };
    });
  },
  append(list, { name, file }) {
    const counted = (text: string): number[] => [text.length, ...Buffer.from(text, 'latin1')];
    const data = Buffer.alloc(33);
    // These bytes are the same in every module's entry.
    data.set([4, 0, 0, 2]);
    data[30] = 1;
    const entry = Buffer.of(0x01, 0x80, ...counted(name), ...counted(file.replaceAll('/', '\\')), ...data);
    const end = (this.entries(list).at(-1)?.controls ?? 0) + 11;
    const longer = Buffer.concat([list.subarray(0, end), entry, list.subarray(end)]);
    longer.writeUInt16LE(list.readUInt16LE(2) + 1, 2);
    return longer;
  },
};

/** The first entry for a file: AD.EXE is listed as Starry Night, and may be again as the Randomizer. */
export function findEntry(format: ListFormat, list: Buffer, file: string): ListEntry {
  const entry = format.entries(list).find((each) => each.file === file);
  if (entry) return entry;
  throw new Error(
    `${format.path} does not list ${file}. ` +
      "Open After Dark's control panel once with that module installed, and put the new list into the zip",
  );
}

/** The list with one module's controls set, and at full volume. */
export function withPanel(format: ListFormat, list: Buffer, file: string, panel: readonly number[]): Buffer {
  const { controls, volume } = findEntry(format, list, file);
  const edited = Buffer.from(list);
  panel.forEach((value, place) => edited.writeInt16LE(value, controls + 2 * place));
  if (volume !== undefined && format.maxVolume) edited.writeUInt16LE(format.maxVolume, volume);
  return edited;
}

export function editBytes(change: (bytes: Buffer) => Buffer): CustomEdit {
  return (source, destination) => writeFileSync(destination, change(readFileSync(source)));
}

/** Text in a field of fixed length, up to its first zero. */
export function textAt(bytes: Buffer, at: number, length: number): string {
  return bytes.toString('latin1', at, at + length).split('\0')[0]!;
}

function damaged({ path }: ListFormat, expected: string, list: Buffer): Error {
  return new Error(
    `${path} is damaged: expected ${expected}, found its end after ${list.length} bytes. ` +
      'Replace it in the zip with that of a working After Dark',
  );
}
