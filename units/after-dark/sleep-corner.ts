import { writeFileSync } from 'node:fs';
import { type CustomEdit, screensaver, setKeys } from 'dotscr';
import type { Edits } from './module.js';

const PROGRAM = 'WINDOWS/ADCORNER.SCR';

/**
 * Versions 1 and 3 include no screensaver for Windows to start, and their own timer waits at least a minute.
 * But they begin at once when the pointer is in their "sleep corner". So Windows gets a screensaver of ours
 * that only puts it there, and the clip starts as for any other, however long the image takes to boot.
 */
export function sleepCorner(preferences: string): { files: Edits; filesCustom: Record<string, CustomEdit> } {
  // Despite its name and the comment in the file, NoCorners=1 switches the corners on.
  const topLeft = setKeys('After Dark', { NoCorners: 1, SleepCorner: 0, WakeCorner: 3 });
  return {
    files: screensaver(PROGRAM, { [preferences]: topLeft }),
    filesCustom: { [PROGRAM]: (_, destination) => writeFileSync(destination, cornerProgram()) },
  };
}

const [KERNEL, USER] = [1, 2];
const PUSH_BYTE = 0x6a;
const PUSH_DI = 0x57;

/** For each call: the instructions that push its arguments, and the library and ordinal of the function. */
const CALLS: [number[], number, number][] = [
  [[], KERNEL, 91], // InitTask(), which leaves the instance in DI
  [push(0), KERNEL, 30], // WaitEvent(0)
  [[PUSH_DI], USER, 5], // InitApp(instance)
  [push(17, 0, 0, 0, 0), USER, 483], // SystemParametersInfo(SPI_SETSCREENSAVEACTIVE, FALSE): run only once
  [push(0, 0), USER, 70], // SetCursorPos(0, 0)
];
const EXIT = [0xb8, 0x00, 0x4c, 0xcd, 0x21]; // mov ax, 4C00h; int 21h

/** A 16-bit Windows program in the NE format, with a code segment and a data segment. */
function cornerProgram(): Buffer {
  const code: number[] = [];
  const fixups = CALLS.flatMap(([before, library, ordinal]) => {
    code.push(...before, 0x9a, ...words(0xffff, 0)); // call far, to an address that the loader fills in
    return [3, 1, ...words(code.length - 4, library, ordinal)]; // a far pointer, imported by ordinal
  });
  code.push(...EXIT);

  // Offsets in the file, and those of the tables in the header.
  const [header, codeAt, dataAt] = [0x40, 0x100, 0x180];
  const [segments, names, libraries, imports, entries, description] = [0x40, 0x50, 0x60, 0x68, 0x78, 0x80];
  const title = [...counted('SCRNSAVE :After Dark'), 0, 0, 0];
  const file = Buffer.alloc(dataAt + 16);
  const put = (at: number, bytes: Iterable<number>): void => file.set([...bytes], at);

  put(0, [...Buffer.from('MZ'), ...words(0x40, 1, 0, 4)]);
  put(0x18, words(0x40));
  put(0x3c, words(header));
  put(header, [...Buffer.from('NE'), 5, 0, ...words(entries, 2)]);
  put(header + 0x0c, words(0x0302, 2, 0x400, 0x1400)); // an application; its data segment, heap and stack
  put(header + 0x14, words(0, 1, 0, 2)); // IP, CS, SP, SS
  put(header + 0x1c, words(2, 2, title.length, segments, names, names, libraries, imports));
  put(header + 0x2c, words(header + description, 0, 0, 4)); // segments lie at multiples of 2 ** 4 bytes
  put(header + 0x36, [2, 0, ...words(0, 0, 0, 0x030a)]); // for Windows 3.10
  put(header + segments, words(codeAt / 16, code.length, 0x0150, code.length, dataAt / 16, 16, 0x0051, 16));
  put(header + names, counted('ADCORNER'));
  put(header + libraries, words(1, 8));
  put(header + imports, [0, ...counted('KERNEL'), ...counted('USER')]);
  put(header + description, title);
  put(codeAt, [...code, ...words(CALLS.length), ...fixups]);
  return file;
}

function push(...values: number[]): number[] {
  return values.flatMap((value) => [PUSH_BYTE, value]);
}

function words(...values: number[]): number[] {
  return values.flatMap((value) => [value & 0xff, value >> 8]);
}

function counted(text: string): number[] {
  return [text.length, ...Buffer.from(text)];
}
