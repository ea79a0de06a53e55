import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FIRST, GRAPHICS, RECOMPILER, recordProgram, word } from '../support/dos-programs.js';

const byte = fc.nat(255);
const bytes = (count) => fc.array(byte, { minLength: count, maxLength: count });
const among = (first, count) => fc.nat(count - 1).map((step) => first + step);
const joined = (...parts) => fc.tuple(...parts).map((all) => all.flat());

/** An operand in a register or in memory, with `middle` as the other register or the operation. */
const operand = (middle = fc.nat(7)) =>
  fc.tuple(fc.nat(3), middle, fc.nat(7), bytes(2)).map(([mode, register, base, offset]) => {
    const length = mode === 0 ? (base === 6 ? 2 : 0) : mode % 3;
    return [(mode << 6) | (register << 3) | base, ...offset.slice(0, length)];
  });

const STRINGS = fc.constantFrom(0xa4, 0xa5, 0xa6, 0xa7, 0xaa, 0xab, 0xac, 0xad, 0xae, 0xaf);
const wide = fc.constantFrom([], [0x66]);
const instruction = fc.oneof(
  {
    weight: 5,
    arbitrary: joined(
      wide,
      fc.tuple(fc.nat(7), fc.nat(3)).map(([op, form]) => op * 8 + form),
      operand(),
    ),
  },
  joined(wide, fc.constantFrom(0x80, 0x83), operand(), byte),
  joined(wide, among(0x84, 8), operand()), // test, xchg, mov
  joined(wide, among(0x40, 32)), // inc, dec, push, pop
  joined(wide, among(0xf6, 2), operand(among(2, 2))), // not, neg
  joined(wide, among(0xc0, 2), operand(fc.constantFrom(4, 5, 7)), among(1, 7)), // shifts
  joined(wide, STRINGS),
  joined(fc.constant([0xb9]), fc.nat(40).map(word), wide, among(0xf2, 2), STRINGS), // mov cx; rep
  fc.constantFrom([0xd7], [0xfc], [0xfd], [0xf5]), // xlat, cld, std, cmc
  // A conditional jump over `lea bp,[bp+1]`.
  { weight: 3, arbitrary: joined(among(0x70, 16), fc.constant([3, 0x8d, 0x6e, 1])) },
  joined(among(0xb8, 8), bytes(2)),
);

/** Runs `code` without interrupts, on a segment of its own, and then shows that segment. */
const showing = (code) => [
  ...GRAPHICS,
  ...[0xfa, 0xb8, ...word(0x4000), 0x8e, 0xd8, 0x8e, 0xc0, 0x8e, 0xd0], // cli; DS, ES and SS are 4000h
  ...[0x31, 0xff, 0x89, 0xf8, 0x69, 0xc0, ...word(40503), 0xab, 0x09, 0xff, 0x75, 0xf5], // fill it with a pattern
  ...code,
  ...[0xbc, ...word(64), 0x66, 0x60, 0xfc], // mov sp,64; pushad; cld
  ...[0x68, ...word(0xa000), 0x07, 0x31, 0xf6, 0x31, 0xff, 0xb9, ...word(32000), 0xf3, 0xa5, 0xeb, 0xfe],
];

test.runIf(process.arch === 'x64')('the recompiler computes what the interpreter does', async () => {
  const programs = fc.sample(fc.array(instruction, { minLength: 8000, maxLength: 8000 }), {
    seed: 1,
    numRuns: 4,
  });
  for (const program of programs.map((each) => showing(each.flat()))) {
    const expected = await recordProgram(program, FIRST, 0.1);
    const found = await recordProgram(program, RECOMPILER, 0.1);
    expect(new Set(expected.pixels).size).toBe(256);
    expect(found.pixels.findIndex((pixel, at) => pixel !== expected.pixels[at])).toBe(-1);
  }
});
