import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { findImage } from '../../src/windows/image.js';
import { availableModules } from '../../src/steps/pick/availability.js';
import { findUnit, loadLibrary } from '../../src/plugins/units/library.js';
import { stageWithoutExtensions } from '../../src/pipeline/stage.js';
import { seededRandom } from '../../src/system/random.js';
import { Drive } from '../../src/windows/drive.js';
import { windowsLines } from '../../src/windows/ini.js';
import { checkout, sandbox, testContext } from '../support/sandbox.js';
import { addPayloads, PAPER_WINDOWS } from '../support/zips.js';

/** The package's own units. */
export const library = await loadLibrary(join(checkout, 'test/catalogue/no-units'));

/**
 * Tests a family of units on synthetic payloads.
 *
 * - `units`: their names. Every module of each is staged with a seed of its own, and its caption is checked.
 * - `payload(unit)`: the files that the unit reads, by path. What a module `requires` gets a stand-in anyway.
 * - `cases`: each gives `unit`, and may give `title`, `module`, `settings`, `seed`, `now` and more `payload`.
 *   It expects any of these:
 *
 *       ini:    { FILE: { SECTION: { KEY: value, or undefined for none } } }
 *       lines:  { FILE: [line, ...] }       bytes: { FILE: Buffer, or { OFFSET: 'hex' } }
 *       detail: the caption's settings      followup, sound, sensitive, start, cycles, normal
 *       error:  a pattern for the message with which staging fails
 */
export function testFamily({ units, payload = () => ({}), cases }) {
  describe.each(units)('%s', (name) => {
    it('stages every module, and its caption names what was chosen', async () => {
      const unit = findUnit(library, name);
      const bench = await benchFor(unit, payload(unit));
      expect(await availableModules(unit, bench.image)).toHaveLength(unit.modules.length);
      for (const module of unit.modules) {
        const seed = seededRandom(0, `${name}/${module.name}`).integer(0, 2 ** 32 - 1);
        const staged = await bench.stage({ module, seed });
        checkAnyModule(unit, module, staged);
        rmSync(staged.dir, { recursive: true });
      }
    });

    for (const each of cases.filter(({ unit }) => unit === name)) {
      it(each.title ?? `${each.module ?? name} with ${JSON.stringify(each.settings ?? {})}`, async () => {
        const unit = findUnit(library, name);
        const module = unit.modules.find((module) => module.name === (each.module ?? unit.modules[0].name));
        expect(module, `the module ${each.module}`).toBeDefined();
        const bench = await benchFor(unit, { ...payload(unit), ...each.payload });
        const staging = bench.stage({ seed: 1, ...each, module });
        if (each.error) await expect(staging).rejects.toThrow(each.error);
        else checkCase(each, await staging);
      });
    }
  });

  it('has a case for each unit, and a unit for each case', () => {
    expect([...new Set(cases.map(({ unit }) => unit))].sort()).toEqual(units.toSorted());
  });
}

/** A paper Windows and the unit's zips, of which the last holds all the files. */
export async function benchFor(unit, files) {
  const box = sandbox();
  const standIns = unit.modules.flatMap(({ requires }) => requires.map((file) => [file, 'a stand-in']));
  await addPayloads(box, {
    '__main__.zip': PAPER_WINDOWS,
    ...Object.fromEntries(unit.payload.map((zip) => [zip, { 'README.TXT': zip }])),
    [unit.payload.at(-1)]: Object.fromEntries(
      [...standIns, ...Object.entries(files)].filter(([file]) => files[file] !== null),
    ),
  });
  const config = await box.config();
  const image = { ...(await findImage(config.paths, testContext().log)), colours: 256 };
  return {
    image,
    stage({ module, seed, settings, recipe, now = '2026-06-15T12:00:00' }) {
      const job = { picked: { unit, module, image, seed }, settings, recipe };
      const context = testContext({ now: () => new Date(now) });
      return stageWithoutExtensions(
        { ...job, dir: mkdtempSync(join(box.tmp, 'staged-')) },
        { config, context },
      );
    },
  };
}

function checkAnyModule(unit, module, { dir, description: { caption }, edited }) {
  const about = `${module.name}: ${caption}`;
  const credit = module.name === unit.fullname ? 'By' : `From ${unit.fullname}, by`;
  expect(caption.split('\n', 2), about).toEqual([module.name, `${credit} ${unit.author}`]);
  expect(caption, about).not.toMatch(/undefined|NaN|\[object|, ,|,$/);
  for (const { path } of edited.filter(({ binary }) => !binary)) {
    const text = readFileSync(join(dir, 'c', path), 'latin1');
    expect(text, `${path} of ${module.name}`).not.toMatch(/undefined|NaN|\[object/);
  }
  const drive = new Drive(join(dir, 'c'));
  const started = [
    drive.ini('WINDOWS/SYSTEM.INI').get('boot', 'SCRNSAVE.EXE'),
    ...drive.ini('WINDOWS/WIN.INI').get('windows', 'load').split(' '),
  ].filter(Boolean);
  expect(started, `what Windows starts for ${module.name}`).not.toEqual([]);
}

function checkCase(each, { dir, description, recipe, normal }) {
  const drive = new Drive(join(dir, 'c'));
  for (const [file, sections] of Object.entries(each.ini ?? {})) {
    for (const [section, keys] of Object.entries(sections)) {
      for (const [key, value] of Object.entries(keys))
        expect(drive.ini(file).get(section, key), `${file} [${section}] ${key}`).toBe(value?.toString());
    }
  }
  for (const [file, lines] of Object.entries(each.lines ?? {}))
    expect(windowsLines(drive.read(file)), file).toEqual(expect.arrayContaining(lines));
  for (const [file, bytes] of Object.entries(each.bytes ?? {})) {
    const found = drive.read(file).toString('hex');
    if (Buffer.isBuffer(bytes)) expect(found, file).toBe(bytes.toString('hex'));
    else
      for (const [offset, spaced] of Object.entries(bytes)) {
        const hex = spaced.replaceAll(' ', '').toLowerCase();
        expect(found.slice(offset * 2, offset * 2 + hex.length), `${file} at ${offset}`).toBe(hex);
      }
  }
  const { followup, sensitive, caption } = description;
  const { start, cycles, sound } = recipe;
  const detail = caption.split('\n').slice(2).join('\n');
  for (const [key, value] of Object.entries({ detail, followup, sound, sensitive, start, cycles, normal }))
    if (key in each) expect(value, key).toEqual(each[key]);
}
