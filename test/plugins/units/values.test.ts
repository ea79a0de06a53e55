import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { choice, range, text, toggle } from '../../../src/index.js';
import { seededRandom } from '../../../src/system/random.js';
import { chooseValues, describeValues, parseValue, rawValues } from '../../../src/plugins/units/values.js';

const speed = range('Speed', 0, 100, { step: 25, suffix: '%' });
const paper = choice('Paper', { Red: '255 0 0', Blue: '0 0 255' });
const ink = choice('Ink', ['Red', 'Blue'], { differsFrom: 'Paper', when: { Draw: 'On' } });
const draw = toggle('Draw', { label: 'Drawing' });
const words = text('Words', ['hello'], { maxLength: 10, caption: false });
const settings = [speed, paper, ink, draw, words];

describe('settings', () => {
  it.each([
    [speed, '50%', 50],
    [paper, 'bLUE', 'Blue'],
    [paper, '255 0 0', 'Red'],
    [draw, '1', 'On'],
    [draw, 'No', 'Off'],
    [words, 'cafe\u0301; [a]', 'café; [a]'],
  ])('take what people type, case %#', (setting, typed, value) => {
    expect(parseValue(setting, typed)).toBe(value);
  });

  it.each([
    [speed, '125', /Speed: expected a whole number from 0 to 100 in steps of 25, found "125"/],
    [speed, '30', /steps of 25/],
    [speed, '', /found ""/],
    [paper, 'Blew', /Did you mean "Blue"/],
    [words, 'a\nb', /one line/],
    [words, '日本', /Windows-1252 has no "日"/],
    [words, 'a'.repeat(11), /at most 10 characters/],
  ])('refuse case %#', (setting, typed, message) => {
    expect(() => parseValue(setting, typed)).toThrow(message);
  });

  it('get valid values from any seed, and fixing one changes no unrelated one', () => {
    const property = fc.property(fc.nat(), (seed) => {
      const values = chooseValues(settings, () => undefined, seed);
      for (const setting of settings)
        expect(parseValue(setting, `${values[setting.key]}`)).toBe(values[setting.key]);
      expect(values.Ink).not.toBe(values.Paper);
      expect(chooseValues(settings, (s) => (s === speed ? [75] : undefined), seed)).toEqual({
        ...values,
        Speed: 75,
      });
    });
    fc.assert(property, { seed: 3 });
  });

  it('are captioned only where they have an effect, and written as the program reads them', () => {
    const values = { Speed: 25, Paper: 'Red', Ink: 'Blue', Draw: 'Off', Words: 'hello' };
    expect(describeValues(settings, values)).toEqual(['Speed 25%', 'Paper Red', 'Drawing Off']);
    expect(describeValues(settings, { ...values, Draw: 'On' })).toContain('Ink Blue');
    expect(rawValues(settings, values)).toEqual({ ...values, Paper: '255 0 0', Draw: 0 });
  });

  it('draw from a sequence that stored seeds can rely on', () => {
    // The first six bytes of: printf '1/create/0' | sha256sum
    expect(seededRandom(1, 'create').fraction() * 2 ** 48).toBe(0x32f8e1a16ea2);
  });
});
