import { describe, expect, test } from 'vitest';
import { FIRST, GRAPHICS, INTERPRETER, RECOMPILER, recordProgram, word } from '../support/dos-programs.js';

/** Latches the interval timer and reads it. */
const READ_CLOCK = [0xb0, 0x00, 0xe6, 0x43, 0xe4, 0x40, 0xe4, 0x40];
/** mov cx,400; loop $ */
const DAWDLE = [0xb9, ...word(400), 0xe2, 0xfe];
/** cmp bp,[46Ch]; je */
const UNTIL_NEXT_TICK = [0x3b, 0x2e, ...word(0x46c), 0x74];
/** cmp si,laps; jb */
const untilLap = (laps) => [0x81, 0xfe, ...word(laps), 0x72];

/** Calls `body` as a far function until `condition` ends the wait, draws the number of calls, and starts over. */
function looping(body, condition) {
  const lap = [0x46, 0x36, 0xff, 0x1f, ...condition]; // inc si; call far [ss:bx]
  const frame = [
    ...[0x31, 0xf6, 0x8b, 0x2e, ...word(0x46c)], // xor si,si; mov bp,[46Ch], the BIOS's ticks
    ...[...lap, -lap.length - 1],
    ...[0x96, 0xab, 0xeb], // xchg ax,si; stosw; jmp
  ];
  return [
    ...[0xeb, body.length + 1, ...body, 0xcb],
    ...GRAPHICS,
    ...[0x68, ...word(0xa000), 0x07, 0x6a, 0x00, 0x1f, 0x31, 0xff], // ES:DI is the screen, and DS is 0
    ...[0x0e, 0x68, ...word(0x102), 0x89, 0xe3], // SS:BX points to the function's address
    ...[...frame, -frame.length - 1],
  ];
}

/** The numbers that the program drew. */
async function lapsOf(program, engine) {
  const { pixels } = await recordProgram(program, engine, 3);
  return Array.from({ length: 1000 }, (_, i) => pixels.readUInt16LE(2 * i)).filter(Boolean);
}

/** The first engine's, which are the same for either core to match. */
const firstLaps = new Map();

describe.each(process.arch === 'x64' ? [INTERPRETER, RECOMPILER] : [INTERPRETER])('the $core', (engine) => {
  const both = async (program) => {
    const key = String(program);
    if (!firstLaps.has(key)) firstLaps.set(key, await lapsOf(program, FIRST));
    return [firstLaps.get(key), await lapsOf(program, engine)];
  };

  test('skips most of a wait for the clock, and draws every picture', async () => {
    const [before, after] = await both(looping([...READ_CLOCK, ...DAWDLE], UNTIL_NEXT_TICK));
    expect(before.length).toBeGreaterThan(50);
    expect(after.length).toBe(before.length);
    expect(after.at(-1)).toBeLessThan(before.at(-1) / 10);
  });

  test.each([
    ['counts its laps and also reads the clock', [...READ_CLOCK, ...DAWDLE], 1000],
    ['counts for longer than the shortest test', [...READ_CLOCK, ...DAWDLE], 4000],
    ['computes', DAWDLE, 1000],
    // push di; mov di,FA00h; mov cx,1000; rep stosb; pop di
    ['fills memory', [0x57, 0xbf, ...word(0xfa00), 0xb9, ...word(1000), 0xf3, 0xaa, 0x5f], 500],
  ])('keeps the pace of a loop that %s', async (_, body, laps) => {
    const [before, after] = await both(looping(body, untilLap(laps)));
    expect(before.length).toBeGreaterThan(15);
    expect(after.length / before.length).toBeGreaterThan(0.95);
    expect(after.length / before.length).toBeLessThan(1.2);
  });

  test('records what it has always recorded, so that stored runs replay', async () => {
    const program = looping([...READ_CLOCK, ...DAWDLE], UNTIL_NEXT_TICK);
    const { digest } = await recordProgram(program, engine, 3);
    const kept = { interpreter: '416cf8521c48d354', recompiler: 'b3a48bdf0fb474b7' };
    expect(digest.frames.slice(0, 16)).toBe(kept[engine.core]);
  });
});
