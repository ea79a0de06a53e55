import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasButton } from '../../../src/steps/check/button.js';

const [BLACK, GREY, SILVER, WHITE] = [0, 0x808080, 0xc0c0c0, 0xffffff];

/** Paints rings from the outside in, each as its top left and bottom right colours, around a face. */
function screenWith({ x = 100, y = 100, body = WHITE, rings, face = SILVER, label = true }) {
  const pixels = new Uint32Array(640 * 480).fill(body);
  const fill = (left, top, width, height, colour) => {
    for (let row = top; row < top + height; row++)
      pixels.fill(colour, row * 640 + left, row * 640 + left + width);
  };
  [...rings, [face, face]].forEach(([light, dark], inset) => {
    fill(x + inset, y + inset, 58 - 2 * inset, 28 - 2 * inset, dark);
    fill(x + inset, y + inset, 57 - 2 * inset, 27 - 2 * inset, light);
  });
  if (label) fill(x + 24, y + 10, 8, 8, 0x000080);
  // The dotted line of the focus, on the face's last row.
  if (label) for (let dot = 18; dot < 40; dot += 2) fill(x + dot, y + 27 - rings.length, 1, 1, GREY);
  return { width: 640, height: 480, pixels, palette: null };
}

const BEVEL = [WHITE, GREY];

test('a button is found anywhere, in the colours of every stock scheme', () => {
  const colours = fc.constantFrom(BLACK, GREY, SILVER, 0x000080);
  const button = fc.record({
    x: fc.integer({ min: 16, max: 560 }),
    y: fc.integer({ min: 0, max: 440 }),
    body: fc.oneof(colours, fc.constant(WHITE)),
    rings: colours.map((outline) => [[outline, outline], BEVEL, BEVEL]),
  });
  fc.assert(
    fc.property(button, (each) => hasButton(screenWith(each))),
    { seed: 6, numRuns: 60 },
  );
});

test.for([
  [
    'an icon with a drop shadow',
    {
      face: WHITE,
      rings: [
        [WHITE, GREY],
        [BLACK, BLACK],
      ],
    },
  ],
  ['a lamp with a flat border', { rings: [BLACK, GREY, GREY].map((colour) => [colour, colour]) }],
  ['a machine part with a thin bevel', { body: BLACK, rings: [BEVEL, [SILVER, GREY]], face: 0x404040 }],
  ['a tile with no label', { rings: [[BLACK, BLACK], BEVEL, BEVEL], label: false }],
])('%s is no button', ([, shape]) => {
  expect(hasButton(screenWith(shape))).toBe(false);
});
