import fc from 'fast-check';
import twitterText from 'twitter-text';
import { expect, test } from 'vitest';
import { composeThread, draftPost } from '../../../src/steps/post/message/compose.js';
import { defuse, printable } from '../../../src/plugins/destinations/defuse.js';
import { fit } from '../../../src/steps/post/message/fit.js';
import { DESCRIPTION } from '../../support/archived.js';

const SEEDED = { seed: 31, numRuns: 300 };
const PIECES = [
  ...'ab1.@#$:/ \n,-_＠＃é星',
  '.AD',
  '.com',
  '.рф',
  'http://',
  'www.',
  '👨‍👩‍👧',
  '\u202e',
  '\ud83d',
  '\0',
];
const awkward = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 60, size: 'max' })
  .map((list) => list.join(''));
const within = (most) => (text) => text.length <= most;

function thread(description, destination = {}) {
  const whole = { name: 'test', limits: { text: 30 }, ...destination };
  const post = draftPost(
    { id: 'id', description: { ...DESCRIPTION, followup: null, ...description } },
    whole,
  );
  return composeThread(post, whole, whole.limits);
}

test("defused text holds nothing that X's own parser takes for a link, mention or tag", () => {
  const examples = [
    ['TOASTERS.AD'],
    ['@name'],
    ['#1 #tag $MSFT'],
    ['https://example.com/a'],
    ['me@mail.org'],
  ];
  const property = fc.property(awkward, (text) => {
    const plain = defuse(printable(text));
    expect(twitterText.extractEntitiesWithIndices(plain)).toEqual([]);
    expect(plain.replaceAll('\u200b', '')).toBe(printable(text));
    expect(twitterText.hasInvalidCharacters(plain)).toBe(false);
  });
  fc.assert(property, { ...SEEDED, examples });
});

test('ordinary text is not touched', () => {
  const text = 'Windows 3.1, by Berkeley Systems, Inc. Speed: 2.5. It costs $5 @ noon...';
  expect(defuse(text)).toBe(text);
});

test('fitting loses nothing but the space at the cuts, and splits no character', () => {
  const property = fc.property(awkward.map(printable), fc.integer({ min: 8, max: 40 }), (text, most) => {
    const messages = fit(text, within(most), Infinity);
    expect(messages.every((message) => message && message.length <= most && message.isWellFormed())).toBe(
      true,
    );
    expect(messages.join('').replace(/\s/g, '')).toBe(text.replace(/\s/g, ''));
  });
  fc.assert(property, SEEDED);
});

test.each([
  ['Stars\nSpeed: 10\nDensity: 200', ['Stars\nSpeed: 10', 'Density: 200']],
  ['Speed: 10, Wild mode: on', ['Speed: 10,', 'Wild mode: on']],
  ['one two three four five six', ['one two three four', 'five six']],
  ['👨‍👩‍👧👨‍👩‍👧👨‍👩‍👧', ['👨‍👩‍👧👨‍👩‍👧', '👨‍👩‍👧']],
])('%j is cut where it reads best', (text, messages) => {
  expect(fit(text, within(20), 4)).toEqual(messages);
});

test('a runaway text becomes four messages and an ellipsis', () => {
  const { parts, altText } = thread({ caption: 'word '.repeat(1e6), altText: 'x'.repeat(5000) });
  expect(parts).toHaveLength(4);
  expect(parts[3].text).toBe('word word word word word word…');
  expect(altText).toBe(`${'x'.repeat(999)}…`);
});

test("a destination's own field for the warning takes its share of the length", () => {
  const description = { caption: 'Starfield Simulation\nFast', warning: 'Flashes' };
  const destination = { showsWarning: true, overhead: ({ warning }) => warning.length };
  expect(thread(description, destination)).toMatchObject({
    parts: [{ text: 'Starfield Simulation' }, { text: 'Fast' }],
    warning: 'Flashes',
  });
});
