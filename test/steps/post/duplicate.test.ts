import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makeTextUnique } from '../../../src/steps/post/message/compose.js';
import { xStandIn } from '../../stand-ins/x.js';
import { DESCRIPTION, postingSandbox } from '../../support/archived.js';
import { texts } from './scene.js';

test('a caption and a follow-up that X has seen go out, told apart by a few words', async () => {
  const x = await xStandIn();
  x.behaviour.expectDuplicates = true;
  const box = postingSandbox([x]);
  for (let runs = 0; runs < 3; runs++) {
    expect((await box.drain({ fresh: [(await box.queue()).id] })).exitCode).toBe(0);
  }
  const thread = [DESCRIPTION.caption, DESCRIPTION.followup];
  expect(texts(x).map((text) => text.replace(/\n\((.* UTC|Run .*)\)$/, ''))).toEqual([
    ...thread,
    ...thread,
    ...thread,
  ]);
  expect([new Set(texts(x)).size, x.uploads(), x.server.violations]).toEqual([6, 3, []]);
});

test('any text is told apart twice within its limit, and then no more', () => {
  const run = { id: '20270131-235959-123', createdAt: '2027-01-31T23:59:59.123Z' };
  const fits = ({ length }) => length <= 60;
  const property = fc.property(fc.string({ minLength: 1, maxLength: 60, size: 'max' }), (text) => {
    const first = makeTextUnique(text, run, fits);
    const second = makeTextUnique(first, run, fits);
    expect([first, second]).toEqual([
      expect.stringMatching(/\(2027-01-31 23:59 UTC\)$/),
      expect.stringMatching(/\(Run 20270131-235959-123\)$/),
    ]);
    expect([fits(first), fits(second), makeTextUnique(second, run, fits)]).toEqual([true, true, undefined]);
  });
  fc.assert(property, { seed: 31 });
});
