import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nameOf } from '../../../src/plugins/units/module.js';
import { openCatalogue } from '../../../src/steps/pick/catalogue.js';
import { pick, pickAvoiding } from '../../../src/steps/pick/pick.js';
import { shortlist } from '../../../src/steps/pick/shortlist.js';
import { codeFiles, importShipped } from '../../../src/plugins/user-code.js';
import { toUnit } from '../../../src/plugins/units/validate.js';
import { postingSandbox, RECIPE } from '../../support/archived.js';
import { examplesOf } from '../../support/extensions.js';
import { checkout, logged, sandbox, testContext } from '../../support/sandbox.js';
import { countPixels, frameAt } from '../../support/video.js';
import { addPayloads, PAPER_WINDOWS } from '../../support/zips.js';

/** BIG weighs 6 and lacks one of its three modules, SMALL weighs 1, and AWAY lacks its zip. */
async function library(configuration = '') {
  const box = sandbox();
  const unit = (name, weight, modules) =>
    box.write(
      `.local/share/dotscr/units/${name}.js`,
      `export default { name: '${name}', fullname: '${name}', author: 'Us', weight: ${weight}, payload: ['${name}.zip'],
         modules: ${JSON.stringify(modules.map((each) => ({ name: each, requires: [`${each}.SCR`] })))}, create: () => ({}) };`,
    );
  unit('BIG', 6, ['One', 'Two', 'Absent']);
  unit('SMALL', 1, ['Three']);
  unit('AWAY', 100, ['Four']);
  await addPayloads(box, {
    '__main__.zip': PAPER_WINDOWS,
    'big.ZIP': { 'one.scr': '', 'TWO.SCR': '' },
    'SMALL.zip': { 'THREE.SCR': '' },
  });
  box.configure(configuration);
  const [config, { log }] = [box.config(), testContext()];
  return { box, list: await shortlist(await openCatalogue(config, log), {}, config, log) };
}

function shares(draw) {
  const counts = {};
  for (let seed = 0; seed < 4000; seed++) {
    const { unit, module } = draw(seed);
    const name = nameOf({ unit: unit.name, module: module.name });
    counts[name] = (counts[name] ?? 0) + 1 / 4000;
  }
  return counts;
}

const about = (share) => expect.closeTo(share, 1);

test('modules are picked by weight, among those whose files are there', async () => {
  const { list } = await library();
  expect(shares((seed) => pick(list, seed))).toEqual({
    'BIG/One': about(0.4),
    'BIG/Two': about(0.4),
    'SMALL/Three': about(0.2),
  });
});

test('the configuration reweights and excludes units and modules', async () => {
  const { list } = await library('[weights]\nsmall = 3\nBig/Two = 1\n[pick]\nexclude = BIG/one');
  expect(shares((seed) => pick(list, seed))).toEqual({ 'BIG/Two': about(0.25), 'SMALL/Three': about(0.75) });
});

test('a pick avoids the latest modules, and its seed alone gives the same pick', async () => {
  const { list } = await library();
  const recent = ['Two', 'One'].map((module) => ({ unit: 'BIG', module }));
  const avoided = { tried: [], suspended: () => [], recent: () => recent };
  const draw = (seed) => pickAvoiding(list, undefined, avoided, () => seed);
  expect(Object.keys(shares(draw)).sort()).toEqual(['BIG/One', 'SMALL/Three']);
  const picked = draw(4000);
  expect(pick(list, picked.seed)).toEqual(picked);
});

test('a random pick avoids what the archive shows was posted', async () => {
  const box = postingSandbox([]);
  box.configure('[pick]\nexclude = SSMYST, SSFLYWIN, MARIMBA\n[weights]\nSSMARQUE = 100');
  await box.queue({ recipe: RECIPE, destinations: ['x'] });
  expect((await box.json(['stage'])).unit).toBe('SSSTARS');
});

test("the configuration sets Marquee's texts", async () => {
  const box = sandbox();
  box.configure('[unit.SSMARQUE]\nText = "Café; open"');
  const { dir, followup } = await box.json(['stage', '--unit', 'SSMARQUE']);
  expect(followup).toContain('Café; open');
  expect(readFileSync(join(dir, 'c/WINDOWS/CONTROL.INI'), 'latin1')).toMatch(/^Text="?Café; open"?\r$/m);
});

test('a broken unit is named and skipped, unless it was asked for', async () => {
  const { box } = await library();
  box.write('.local/share/dotscr/units/BIG.js', 'export default {');
  const random = await box.dotscr(['stage', '--json']);
  expect([JSON.parse(random.stdout).unit, logged(random)]).toEqual([
    'SMALL',
    [expect.stringMatching(/BIG\.js is broken.*skipped/)],
  ]);
  const asked = await box.dotscr(['stage', '--unit', 'big']);
  expect([asked.exitCode, logged(asked)]).toEqual([2, [expect.stringContaining('BIG.js is broken')]]);
});

test("the shipped units pass the checks that an owner's get", async () => {
  for (const file of codeFiles(join(checkout, 'units'))) {
    const definition = await importShipped(file);
    expect(() => toUnit(definition), file).not.toThrow();
  }
});

test('list-units gives each status and the zips that are missing', async () => {
  const byName = async (box) =>
    Object.fromEntries((await box.json(['list-units'])).map((row) => [row.name, row]));
  const bare = sandbox();
  expect(await byName(bare)).toMatchObject({
    SSSTARS: { fullname: 'Starfield Simulation', weight: 1, payload: ['MICROSOFT.zip'], status: 'demo' },
    SCRANTIC: { status: 'missing' },
  });
  expect((await bare.dotscr(['list-units', '--modules'])).stdout).toContain('Density: 10 to 200');
  const { box } = await library();
  expect(await byName(box)).toMatchObject({ BIG: { status: 'ready' }, AWAY: { status: 'missing' } });
  expect((await box.dotscr(['list-units'])).stdout).toMatch(/^AWAY +missing .*AWAY\.zip$/m);
});

test("the manual's unit records, and its setting shows in the frames", async () => {
  const box = sandbox();
  box.write('.local/share/dotscr/units/NIGHTSKY.ts', examplesOf('units.md')['NIGHTSKY.ts']);
  const lit = async (stars) => {
    const flags = ['--seed', '1', '--duration', '1', '--set', 'Pace=drifting', '--set', `Stars=${stars}`];
    const { caption, followup, video } = await box.json(['run', '--unit', 'nightsky', ...flags]);
    expect([caption, followup]).toEqual([
      expect.stringContaining(`Stars: ${stars}, Pace: Drifting`),
      `${stars} stars tonight.`,
    ]);
    return countPixels(await frameAt(video, 0.9), (red) => red > 60);
  };
  expect((await lit(200)) / (await lit(100))).toBeGreaterThan(1.4);
});
