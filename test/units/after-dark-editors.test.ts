import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { gauge, numberAt, positionOf } from '../../units/after-dark/controls.js';
import { textsIn, withSelected } from '../../units/after-dark/messages.js';
import { ADS_1, ADS_2, AS3, findEntry, withPanel } from '../../units/after-dark/module-list.js';
import { adsList, as3List, messageStore } from './after-dark-files.js';

const RUNS = { seed: 4, numRuns: 40 };
const panel = fc.array(fc.integer({ min: -100, max: 650 }), { minLength: 4, maxLength: 4 });

describe.each([
  { version: 1, format: ADS_1, write: adsList, folder: '', loud: {} },
  { version: 2, format: ADS_2, write: adsList, folder: '', loud: { volume: 5 } },
  { version: 3, format: AS3, write: as3List, folder: 'X-MEN/', loud: { volume: 100 } },
])('the module list of After Dark $version', ({ format, write, folder, loud }) => {
  const module = fc.record({
    file: fc.stringMatching(/^[A-Za-z0-9_]{1,8}$/).map((name) => `${folder}${name}.ad`),
    name: fc.stringMatching(/^[ -~\xa0-\xff]{1,20}$/),
    panel,
    volume: fc.nat(4),
  });
  const modules = fc.uniqueArray(module, { minLength: 1, selector: ({ file }) => file.toUpperCase() });

  it('gives a name as it is listed, and changes only the chosen panel and volume', () => {
    fc.assert(
      fc.property(modules, fc.nat(), panel, (listed, index, panel) => {
        const chosen = listed[index % listed.length];
        const [list, file] = [write(listed), chosen.file.toUpperCase()];
        const expected = write(listed.map((each) => (each === chosen ? { ...each, panel, ...loud } : each)));
        expect(findEntry(format, list, file).name).toBe(chosen.name);
        expect(withPanel(format, list, file, panel).toString('hex')).toBe(expected.toString('hex'));
        expect(list.equals(write(listed))).toBe(true);
      }),
      RUNS,
    );
  });

  it('refuses by name a list that is cut short', () => {
    fc.assert(
      fc.property(modules, fc.nat(), (listed, length) => {
        const list = write(listed);
        const cut = list.subarray(0, length % list.length);
        expect(() => withPanel(format, cut, listed.at(-1).file.toUpperCase(), [0, 0, 0, 0])).toThrow(
          /ADMODULE\.A.. (is damaged|does not list)/,
        );
      }),
      RUNS,
    );
  });

  it('refuses by name any other bytes', () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 200, size: 'max' }), (bytes) => {
        expect(() => findEntry(format, Buffer.from(bytes), 'TOASTERS.AD')).toThrow(format.path);
      }),
      RUNS,
    );
  });
});

describe('the store of messages', () => {
  it('has exactly the chosen one selected, and keeps the texts', () => {
    const texts = fc.array(fc.stringMatching(/^[!-~]{1,200}$/), { minLength: 1, maxLength: 8 });
    fc.assert(
      fc.property(texts, fc.nat(7), fc.nat(7), (texts, before, after) => {
        const edited = withSelected(messageStore(texts, before), after);
        expect(edited.equals(messageStore(texts, after))).toBe(true);
        expect(textsIn(edited)).toEqual(texts);
      }),
      RUNS,
    );
  });
});

describe('a gauge', () => {
  // Pairs of a module's default position and the number that After Dark 3.2 lists for it.
  it.each([
    [71, 1, 200, 141],
    [50, 10, 120, 64],
    [31, 1, 20, 7],
    [53, -45, 45, 2],
    [100, 1, 9, 9],
  ])('at position %i of %i to %i shows %i', (position, min, max, number) => {
    expect(numberAt(position, min, max)).toBe(number);
  });

  it('has a position for every number that it offers', () => {
    fc.assert(
      fc.property(fc.integer({ min: -50, max: 50 }), fc.integer({ min: 1, max: 200 }), (min, span) => {
        const max = min + span;
        const setting = gauge('Size', min, max);
        const numbers = Array.from({ length: span + 1 }, (_, index) => min + index);
        const offers =
          setting.choices ?? numbers.map((label) => ({ label, value: positionOf(label, min, max) }));
        expect(offers.filter(({ value }) => value < 0 || value > 100)).toEqual([]);
        expect(offers.map(({ value }) => numberAt(value, min, max))).toEqual(
          offers.map(({ label }) => label),
        );
        expect([offers[0].label, offers.at(-1).label]).toEqual([min, max]);
      }),
      RUNS,
    );
  });
});
