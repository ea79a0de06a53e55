import { expect, test } from 'vitest';
import { findUnit } from '../../../src/plugins/units/library.js';
import { choice, range, toggle } from '../../../src/plugins/units/settings.js';
import { toUnit } from '../../../src/plugins/units/validate.js';
import { describe, legacyCaption, defaultDetail } from '../../../src/steps/stage/describe.js';
import { unitNameOf } from '../../../src/tools/gallery/site.js';
import { library } from '../../units/harness.js';

const ZOO = toUnit({
  name: 'ZOO',
  fullname: 'Zoo, by Night',
  author: 'Acme',
  payload: [],
  altText: 'Animals walk by',
  modules: [{ name: 'Owls', altText: 'Owls blink on a branch.' }, { name: 'Bats' }],
  settings: [
    range('N', 1, 9, { label: '# of Eyes', suffix: '%' }),
    toggle('Moon'),
    toggle('Rain'),
    choice('Fog', ['Off', 'Thick']),
    range('Seed', 0, 9, { caption: false }),
  ],
  create: () => ({}),
});
const VALUES = { N: 4, Moon: 'On', Rain: 'Off', Fog: 'Off', Seed: 1 };

function runOf(unit, name, settings, { kind = 'windows', instance = {} } = {}) {
  const module = unit.modules.find((each) => each.name === name);
  return [{ unit, module, image: { kind } }, instance, { declared: module.settings, settings }];
}

test('a caption leads with the module, and then gives its package, author and settings', () => {
  const settings = {
    Missles: 120,
    'Bouncing missles': 'On',
    'Launch sparks': 'Off',
    'Clear after': 3,
    'Trail color': 5,
  };
  expect(
    describe(...runOf(findUnit(library, 'INTERM40'), 'Fireworks', settings)).caption.split('\n'),
  ).toEqual([
    'Fireworks',
    'From Intermission 4.0, by Delrina Software',
    'Missiles: 120, Bouncing, Clear after: 3, Trail Brightness: 5',
  ]);
  expect(describe(...runOf(ZOO, 'Owls', VALUES)).fields.settings).toBe('Eyes: 4%, Moon, Fog: Off');
});

test("a surveyed module's caption names only the settings that were seen to work", () => {
  const [picked, ...rest] = runOf(ZOO, 'Owls', VALUES);
  const wordsFor = (seenToWork) =>
    describe({ ...picked, module: { ...picked.module, seenToWork } }, ...rest).caption;
  expect(wordsFor(['Fog', 'Seed'])).toBe('Owls\nFrom Zoo, by Night, by Acme\nFog: Off');
  expect(wordsFor([])).toBe('Owls\nFrom Zoo, by Night, by Acme');

  // The module's own help says that its one control does nothing.
  const joke = runOf(findUnit(library, 'AD30TWST'), "Mike's So-called Life", { ActivityLevel: 64 });
  expect(describe(...joke).fields.settings).toBe('');
});

test.each([
  ['ADARK20', 'Aquatic Realm', 'Seaweed', 'ShowSeaFloor', 'On', 'Off'],
  ['AFTERDRK', 'Aquatic Realm', 'Seaweed', 'ShowSeaFloor', 'On', 'Off'],
  ['ADARK20', 'Marbles', 'Pin Size', 'Pins', 'Few', 'None'],
  ['AD30TWST', 'Toxic Swamp', 'Lung Capacity', 'FishOnly', 'Off', 'On'],
  ['INTERM40', 'Marine', 'Coral', 'Sea Floor', 'On', 'Off'],
  ['CHUTES', 'Chutes', 'Passes', 'FastOff', 'On', 'Off'],
])('%s/%s names %s only if %s lets it show', (unit, module, label, key, shows, hides) => {
  const wordsAt = (value) => describe(...runOf(findUnit(library, unit), module, { [key]: value })).caption;
  expect(wordsAt(shows)).toContain(label);
  expect(wordsAt(hides)).not.toContain(label);
});

test('a demo clip says that it is a re-creation, and does not name the publisher', () => {
  const { caption, altText } = describe(...runOf(ZOO, 'Owls', VALUES, { kind: 'demo' }));
  expect(caption).toMatch(/^Owls \(re-creation\)\nFrom Zoo, by Night, by dotscr\n/);
  expect(altText).toContain('of the screensaver Owls (re-creation)');
});

test("alt text is the module's sentence, or else the unit's, and then says what the clip is", () => {
  const altOf = (unit, name) => describe(...runOf(unit, name, VALUES)).altText;
  const source = 'A screen recording of the Windows 3.1 screensaver';
  expect(altOf(ZOO, 'Owls')).toBe(`Owls blink on a branch. ${source} Owls, from Zoo, by Night.`);
  expect(altOf(ZOO, 'Bats')).toBe(`Animals walk by. ${source} Bats, from Zoo, by Night.`);
  const plain = toUnit({ name: 'Z', fullname: 'Zap!', author: 'Acme', payload: [], create: () => ({}) });
  expect(altOf(plain, 'Zap!')).toBe(`${source} Zap!`);
});

test("a unit's describe(), and the caption that a replay of 0.1 gives a hook, keep their released wording", () => {
  const [picked, instance, chosen] = runOf(ZOO, 'Owls', VALUES);
  const words = 'Module Owls, # of Eyes 4%, Moon On, Rain Off, Fog Off';
  expect(defaultDetail(picked, chosen)).toBe(words);
  expect(legacyCaption(picked, instance, chosen)).toBe(
    `Name: Zoo, by Night\nAuthor: Acme\nSettings: ${words}`,
  );
});

test.each(['windows', 'demo'])("the gallery finds the unit's full name in old and new runs on %s", (kind) => {
  const run = runOf(ZOO, 'Owls', VALUES, { kind });
  for (const description of [describe(...run), { caption: legacyCaption(...run) }])
    expect(unitNameOf({ recipe: { unit: 'ZOO', image: kind }, description })).toBe('Zoo, by Night');
});
