import { expect, test } from 'vitest';
import { GRAPHICS, INTERPRETER, recordProgram, word } from '../support/dos-programs.js';

const [FLD1, FLDZ, FLDPI, FDIVP, FCHS] = [
  [0xd9, 0xe8],
  [0xd9, 0xee],
  [0xd9, 0xeb],
  [0xde, 0xf9],
  [0xd9, 0xe0],
];
const INFINITY = [...FLD1, ...FLDZ, ...FDIVP];
const NAN = [...FLDZ, ...FLDZ, ...FDIVP];
/** fistp word [di], dword [di+2] and qword [di+6] */
const STORES = [
  [0xdf, 0x1d],
  [0xdb, 0x5d, 2],
  [0xdf, 0x7d, 6],
];

test('a number that fits no integer is stored as on x86, whatever the host', async () => {
  const values = [[...FLDPI, ...FCHS], INFINITY, [...INFINITY, ...FCHS], NAN];
  const program = [
    ...[...GRAPHICS, 0x68, ...word(0xa000), 0x1f, 0xdb, 0xe3], // push A000h; pop ds; fninit
    ...values.flatMap((load, i) => [
      0xbf,
      ...word(16 * i),
      ...STORES.flatMap((store) => [...load, ...store]),
    ]), // mov di
    ...[0xf4, 0xeb, 0xfd], // hlt
  ];
  const { pixels } = await recordProgram(program, INTERPRETER, 0.1);
  const stored = values.map((_, i) => [
    pixels.readInt16LE(16 * i),
    pixels.readInt32LE(16 * i + 2),
    pixels.readBigInt64LE(16 * i + 6),
  ]);
  expect(stored).toEqual([[-3, -3, -3n], ...Array(3).fill([0, -(2 ** 31), -(2n ** 63n)])]);
});
