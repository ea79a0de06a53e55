import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FlashMeter } from '../../../src/steps/check/flashing.js';
import { xStandIn } from '../../stand-ins/x.js';
import { cardSandbox } from './cards.js';

const [WIDTH, HEIGHT] = [640, 480];
const WHOLE = { width: WIDTH, height: HEIGHT };

/** Two seconds in which a rectangle goes through `colours`, `hertz` times a second, and all else is black. */
function measure(colours, hertz, { width, height, x = 0, y = 0 } = WHOLE, direct = false) {
  const meter = new FlashMeter();
  const pixels = new (direct ? Uint32Array : Uint8Array)(WIDTH * HEIGHT);
  const palette = direct ? null : new Uint32Array(256);
  const spans = Uint16Array.from(Array.from({ length: height }, (_, row) => [y + row, x, width]).flat());
  for (let number = 0, shown = -1; number < 120; number++) {
    const colour = colours[Math.floor((number * hertz * colours.length) / 60) % colours.length];
    if (colour === shown) continue;
    shown = colour;
    if (palette) palette[1] = colour;
    for (let row = y; row < y + height; row++)
      pixels.fill(direct ? colour : 1, row * WIDTH + x, row * WIDTH + x + width);
    meter.frame({ ...WHOLE, time: number / 60, pixels, palette, spans });
  }
  return meter.found?.kind ?? null;
}

test.for([
  ['three flashes a second', [0, 0xffffff], 3, null],
  ['four', [0, 0xffffff], 4, 'general'],
  ['a swing of 9 % in luminance', [0, 0x555555], 10, null],
  ['a swing of 11 %', [0, 0x5e5e5e], 10, 'general'],
  ['a swing in small steps', [0, 0x444444, 0x606060, 0x444444], 5, 'general'],
  ['a darker state above 0.8', [0xeaeaea, 0xffffff], 10, null],
  ['a darker state below 0.8', [0xe4e4e4, 0xffffff], 10, 'general'],
  ['red against a grey as bright', [0xff0000, 0x7f7f7f], 4, 'red'],
  ['that, three times a second', [0xff0000, 0x7f7f7f], 3, null],
  ['an unsaturated red against a grey as bright', [0xff8080, 0xa6a6a6], 10, null],
  ['a red too dark to count', [0x400000, 0], 10, null],
])('%s', ([, colours, hertz, kind]) => {
  expect(measure(colours, hertz)).toBe(kind);
});

test('true colour is measured too', () => {
  expect(measure([0, 0xffffff], 4, WHOLE, true)).toBe('general');
});

test('a quarter of a ten-degree field may flash, wherever it is', () => {
  const place = fc.record({ x: fc.nat(WIDTH - 128), y: fc.nat(HEIGHT - 96) });
  fc.assert(
    fc.property(place, (corner) => {
      expect(measure([0, 0xffffff], 5, { ...corner, width: 72, height: 56 })).toBe(null);
      expect(measure([0, 0xffffff], 5, { ...corner, width: 128, height: 96 })).toBe('general');
    }),
    { seed: 6, numRuns: 20 },
  );
  expect(measure([0, 0xffffff], 5, { width: WIDTH, height: 32 })).toBe(null);
});

test('strobes are found in the emulator, and noise is exempt', async () => {
  const box = await cardSandbox({
    Three: 'strobe 3 white',
    Four: 'strobe 4 white',
    Red: 'strobe 8 red',
    Noise: 'noise',
  });
  const { modules } = await box.json(['survey', '--duration', '2', '--jobs', '1']);
  expect(modules.map(({ verdict, flashing }) => `${verdict} ${flashing?.kind ?? ''}`.trim())).toEqual([
    'passed',
    'passed general',
    'passed red',
    'passed',
  ]);
});

test('a flashing clip is posted with a warning, or skipped, as configured', async () => {
  const x = await xStandIn();
  const box = await cardSandbox({ Strobe: 'strobe 6 white' });
  const run = (flashing) =>
    box.dotscr(['run', '--duration', '1'], {
      ...x.env,
      ...(flashing && { DOTSCR_CHECK_FLASHING: flashing }),
    });

  expect((await run('skip')).exitCode).toBe(1);
  expect(box.runs()[0].reason.code).toBe('flashing');
  expect(x.posts()).toEqual([]);

  expect((await run()).exitCode).toBe(0);
  expect(x.posts()[0].text).toMatch(/^Warning: flashing images\nStrobe\nFrom Test cards/);
});
