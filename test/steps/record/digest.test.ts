import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Digester } from '../../../src/steps/record/digest.js';

const [WIDTH, HEIGHT] = [25, 4];
const COLOURS = [0x000000, 0xff0000, 0x0000ff, 0xffffff];
const pictures = fc.array(fc.array(fc.nat(3), { minLength: 100, maxLength: 100 }), {
  minLength: 1,
  maxLength: 4,
});

/** Sends pictures whole or as their changed pixels, through a palette that starts at `offset` or as true colour. */
function digestOf(sequence, { whole = true, offset = 0, trueColour = false, twice = false, late = 0 } = {}) {
  const digester = new Digester(2);
  const palette = new Uint32Array(256).fill(offset);
  palette.set(COLOURS, offset);
  sequence.forEach((picture, number) => {
    const spans = picture.flatMap((colour, at) =>
      whole || sequence[number - 1]?.[at] !== colour ? [Math.floor(at / WIDTH), at % WIDTH, 1] : [],
    );
    const frame = {
      width: WIDTH,
      height: HEIGHT,
      time: (2 * number + late) / 60,
      spans: Uint16Array.from(spans),
      palette: trueColour ? null : palette,
      pixels: trueColour
        ? Uint32Array.from(picture, (c) => COLOURS[c])
        : Uint8Array.from(picture, (c) => c + offset),
    };
    digester.frame(frame);
    if (twice) digester.frame({ ...frame, time: frame.time + 1 / 60 });
  });
  return digester.result().frames;
}

test('the digest does not depend on how the pictures were sent', () => {
  const way = fc.record({
    whole: fc.boolean(),
    offset: fc.nat(250),
    trueColour: fc.boolean(),
    twice: fc.boolean(),
  });
  fc.assert(
    fc.property(pictures, way, (sequence, how) => {
      expect(digestOf(sequence, how)).toBe(digestOf(sequence));
    }),
    { seed: 1 },
  );
});

test("one pixel, or one frame's delay, changes it", () => {
  fc.assert(
    fc.property(pictures, fc.nat(99), (sequence, at) => {
      const other = sequence.with(-1, sequence.at(-1).with(at, (sequence.at(-1)[at] + 1) % 4));
      expect(digestOf(other)).not.toBe(digestOf(sequence));
      expect(digestOf(sequence, { late: 1 })).not.toBe(digestOf(sequence));
    }),
    { seed: 1 },
  );
});

test('stored digests rely on this exact value', () => {
  expect(digestOf([Array.from({ length: 100 }, (_, at) => at % 4)])).toBe(
    '58c40f269f5ca383a78024091d5ea27a131f4e6d3b538fb84bd4e609a8fbe1b8',
  );
});
