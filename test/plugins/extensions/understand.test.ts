import { choice, range, text } from 'dotscr';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { understand } from '../../../extensions/requests/understand.js';

const entry = (unit, fullname, module, ...settings) => ({ unit, fullname, module, settings });
const STARS = 'Starfield Simulation';
const MODULES = [
  entry('ADARK20', 'After Dark 2.0', 'Flying Toasters', choice('Toast', ['Light', 'Light Brown', 'Burnt'])),
  entry('ADARK20', 'After Dark 2.0', 'Fish!'),
  entry('ADARK20', 'After Dark 2.0', 'Magic', range('Lines', 1, 100)),
  entry('ADARK20', 'After Dark 2.0', 'Logo'),
  entry('ADARK32', 'After Dark 3.2', 'Flying Toasters'),
  entry('SSFLYWIN', 'Flying Windows', 'Flying Windows'),
  entry('SSMARQUE', 'Marquee', 'Marquee', text('Text', ['Hello']), range('Speed', 1, 31, { step: 10 })),
  entry(
    'SSSTARS',
    STARS,
    STARS,
    range('Density', 10, 200),
    range('WarpSpeed', 0, 10, { label: 'Warp Speed' }),
  ),
];

test.each([
  ['@bot flying toasters', { unit: 'ADARK20', module: 'Flying Toasters', settings: {} }],
  [
    'Flying Toasters from After Dark 3.2, please!',
    { unit: 'ADARK32', module: 'Flying Toasters', settings: {} },
  ],
  ['flying toasters, toast: light brown', { settings: { Toast: 'Light Brown' } }],
  ['starfield density 200', { unit: 'SSSTARS', settings: { Density: 200 } }],
  ['SSSTARS Density=9000 warp speed 3', { settings: { Density: 200, WarpSpeed: 3 } }],
  ['marquee speed 19', { settings: { Speed: 11 } }],
  ['fish', { module: 'Fish!' }],
  ['@bot Magic', { module: 'Magic' }],
  ['magic with lines 40', { settings: { Lines: 40 } }],
  ['Nice logo! Could you show me some magic?', { module: 'Magic' }],
  ["I'd love to see the starfield screensaver", { unit: 'SSSTARS' }],
  ['flying toasters for my birthday, please', { module: 'Flying Toasters' }],
])('%s', (message, request) => {
  expect(understand(message, MODULES)).toMatchObject(request);
});

test('a unit alone leaves its module to the pick, and free text is never taken', () => {
  expect(understand('after dark', MODULES)).toEqual({ unit: 'ADARK20' });
  expect(understand('marquee text Hello', MODULES).settings).toEqual({});
});

test.each([
  ...['thanks!', '', '@starfield hello', 'see https://example.org/marquee', 'selfish', 'after you'],
  ...['this is magic!', 'nice logo', 'Wow! Magic!', 'thanks for the fish', 'I love flying toasters'],
  ...[
    'my dad had After Dark',
    'Nice logo. Please follow me',
    'those lines are magic',
    'can you believe this magic',
  ],
])('"%s" is no request', (message) => expect(understand(message, MODULES)).toBeUndefined());

test("whatever is said, a request holds only the catalogue's words and numbers in range", () => {
  const words = ['starfield', 'marquee', 'flying toasters', 'density', 'text', 'toast', 'speed', 'burnt'];
  const part = fc.oneof(fc.constantFrom(...words), fc.string({ unit: 'binary' }), fc.bigInt().map(String));
  const property = fc.property(fc.array(part), (parts) => {
    const { unit, module, settings = {} } = understand(parts.join(' '), MODULES) ?? {};
    const declared = MODULES.find((each) => each.unit === unit && each.module === module)?.settings;
    for (const [key, value] of Object.entries(settings)) {
      const { kind, min, max, choices } = declared.find((setting) => setting.key === key);
      if (kind === 'range') expect(Number.isInteger(value) && value >= min && value <= max).toBe(true);
      else expect(choices.map(({ label }) => label)).toContain(value);
    }
  });
  fc.assert(property, { seed: 31, numRuns: 500 });
});
