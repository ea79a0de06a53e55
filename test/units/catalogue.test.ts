import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { cataloguePage, PAGE, readFindings } from '../../scripts/catalogue.js';
import { findUnit } from '../../src/plugins/units/library.js';
import { checkout } from '../support/sandbox.js';
import { library } from './harness.js';

const units = library.units.filter(({ demoOnly }) => !demoOnly);

describe('the catalogue', () => {
  it("has dot_scr's 38 units, 450 by weight", () => {
    expect(library.broken).toEqual([]);
    expect(units).toHaveLength(38);
    expect(units.reduce((sum, { weight }) => sum + weight, 0)).toBe(450);
  });

  it('gives each module one share of the picks', () => {
    const uneven = units.filter(({ weight, modules }) => weight !== modules.length);
    // Its weight counts the options of its modules.
    expect(uneven).toEqual([findUnit(library, 'JURASSIC')]);
  });

  it('declares only settings that can be named, picked and shown', () => {
    for (const unit of units) {
      for (const { name, settings } of unit.modules) {
        const labelsOf = (key) => {
          const other = settings.find((each) => each.key === key);
          expect(other, `${unit.name}, ${name}: ${key}`).toBeDefined();
          return (
            other.choices?.map(({ label }) => label) ?? Array.from({ length: other.max + 1 }, (_, n) => n)
          );
        };
        for (const { key, kind, min, max, step = 1, random, when = {}, discover } of settings) {
          const about = `${unit.name}, ${name}: ${key}`;
          for (const [other, needed] of Object.entries(when))
            expect(labelsOf(other), about).toEqual(expect.arrayContaining([needed].flat()));
          if (kind === 'choice' && random && !discover)
            expect(labelsOf(key), about).toEqual(expect.arrayContaining(random));
          if (kind === 'range' && random)
            expect(random[0] >= min && random[1] <= max && (random[0] - min) % step === 0, about).toBe(true);
        }
      }
    }
  });
});

describe('docs/catalogue.md', () => {
  it('has one finding for each module, and no other', () => {
    const declared = units.flatMap((unit) => unit.modules.map(({ name }) => `${unit.name}/${name}`));
    expect(
      readFindings()
        .map(({ unit, module }) => `${unit}/${module}`)
        .sort(),
    ).toEqual(declared.sort());
  });

  it('has a survey of the settings of every verified module, and of none that is gone', () => {
    const surveyed = JSON.parse(readFileSync(join(checkout, 'units/seen-to-work.json'), 'utf8'));
    const moduleOf = (unit, name) => findUnit(library, unit).modules.find((each) => each.name === name);
    const unsurveyed = readFindings().filter(({ unit, module, result }) => {
      const { settings, seenToWork } = moduleOf(unit, module);
      return result === 'verified' && settings.length > 0 && !seenToWork;
    });
    expect(unsurveyed).toEqual([]);
    for (const [unit, modules] of Object.entries(surveyed)) {
      for (const [name, keys] of Object.entries(modules)) {
        const declared = moduleOf(unit, name)?.settings.map(({ key }) => key);
        expect(declared, `${unit}, ${name}`).toEqual(expect.arrayContaining(keys));
      }
    }
  });

  it('is up to date; if not, run "npm run build && node scripts/catalogue.js"', async () => {
    expect(readFileSync(PAGE, 'utf8')).toBe(await cataloguePage(library.units, readFindings()));
  });
});
