import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { findUnit } from '../../src/plugins/units/library.js';
import { chooseValues, withoutOwnerOnly } from '../../src/plugins/units/values.js';
import { weightOf } from '../../src/steps/pick/shortlist.js';
import { checkout, sandbox } from '../support/sandbox.js';
import { library } from './harness.js';

const moduleOf = (unit, name) => findUnit(library, unit).modules.find((module) => module.name === name);

test('Message Mayhem writes a threat only if the owner sets it', () => {
  const { settings } = moduleOf('AD30TWST', 'Message Mayhem');
  const harmless = [
    'American by...',
    'For the money..',
    'Gone for Day',
    "My child's...",
    'Out to Lunch',
    'Passed Out',
    'The End is Nigh',
    'Toaster Lovers.',
  ];
  const drawn = Array.from(
    { length: 200 },
    (_, seed) => chooseValues(settings, () => undefined, seed).Message,
  );
  expect([...new Set(drawn)].sort()).toEqual(harmless);
  const message = settings.find(({ key }) => key === 'Message');
  const offered = withoutOwnerOnly(message).choices.map(({ label }) => label);
  expect(offered.sort()).toEqual(harmless);
  expect(chooseValues([message], () => ['We begin bomb..'], 1)).toEqual({ Message: 'We begin bomb..' });
});

test('a module whose words cannot be chosen is picked only if it has a weight of its own', () => {
  const unpicked = (configuration) => {
    const box = sandbox();
    box.configure(configuration);
    const config = box.config();
    return ['AD30TWST', 'ADARK32'].flatMap((name) => {
      const unit = findUnit(library, name);
      return unit.modules
        .filter((module) => weightOf({ unit, module }, config) === 0)
        .map(({ name }) => name);
    });
  };
  expect(unpicked('[weights]\nADARK32 = 50')).toEqual(['ComingSoon!', 'Nonsense', 'Make Sense']);
  expect(unpicked('[weights]\nADARK32/Nonsense = 1')).toEqual(['ComingSoon!', 'Make Sense']);
});

test('each sentence of alt text reaches a shipped module', () => {
  const units = JSON.parse(readFileSync(join(checkout, 'units/alt-text.json'), 'utf8'));
  expect(moduleOf('SSMYST', 'Mystify').altText).toMatch(/^Polygons/);
  for (const [unit, sentences] of Object.entries(units))
    for (const [name, sentence] of Object.entries(sentences))
      expect(moduleOf(unit, name)?.altText, `${unit}/${name}`).toBe(sentence);
});
