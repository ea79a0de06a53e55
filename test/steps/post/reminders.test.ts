import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Archive } from '../../../src/steps/archive/archive.js';
import { storeClip } from '../../support/archived.js';
import { testContext } from '../../support/sandbox.js';
import { later, loud, single, withHook } from './scene.js';

const DAY = 86_400;

/** The days of three weeks on which the owner gets mail. */
async function mailByDay(drain, env) {
  const mail = {};
  for (let day = 0; day <= 21; day++) {
    const lines = loud(await drain({ env, context: later(day * (DAY + 60)) }));
    if (lines.length > 0) mail[day] = lines.join('\n');
  }
  return mail;
}

test('a dead destination is said every week, and what its queue has no room for is named', async () => {
  const { hook, box, drain } = await withHook();
  const ids = [];
  for (const caption of 'abcd') ids.push((await box.queue(single(caption))).id);
  await hook.server.close();
  expect(await mailByDay(drain, { DOTSCR_POST_RETRIES: '0', DOTSCR_POST_QUEUE_LIMIT: '2' })).toEqual({
    0: expect.stringContaining('Cannot post to hook'),
    7: expect.stringMatching(`ECONNREFUSED.*given up there: ${ids[0]}, ${ids[1]}\\.$`),
    14: expect.stringContaining('2 queued'),
    21: expect.stringContaining('2 queued'),
  });
  expect(ids.map((id) => box.archive.find(id).record.posts[0].status)).toEqual([
    'dropped',
    'dropped',
    'pending',
    'pending',
  ]);
});

test('a long queue that is moving loses nothing', async () => {
  const { hook, box, drain } = await withHook();
  for (const caption of 'abcde') await box.queue(single(caption));
  for (const day of [8, 9, 10])
    await drain({ env: { DOTSCR_POST_QUEUE_LIMIT: '1' }, context: later(day * DAY) });
  expect(hook.posts()).toHaveLength(5);
});

test('a long queue loses nothing to an error on a day on which a new post has gone out', async () => {
  const { hook, box, drain } = await withHook();
  const env = { DOTSCR_POST_RETRIES: '0', DOTSCR_POST_QUEUE_LIMIT: '1', DOTSCR_POST_BACKLOG_POSTS: '1' };
  for (const caption of 'abcde') await box.queue(single(caption));
  const context = later(6.8 * DAY);
  const archive = new Archive(box.archive.layout.root, testContext(context));
  const { id } = await storeClip(archive, { destinations: ['hook'], ...single('new') });
  await drain({ env, context, fresh: [id] });
  await hook.server.close();
  expect(loud(await drain({ env, context: later(7.2 * DAY) })).at(-1)).toContain('4 queued');
  expect(box.archive.unfinished()).toHaveLength(4);
});

test.each([
  ['a failed post', { bytes: Buffer.of() }, [0, 7, 14, 21], '1 failed or in doubt'],
  [
    'a post for a destination that was removed',
    { destinations: ['gone'] },
    [7, 14, 21],
    'no destination "gone"',
  ],
])('%s is said every week', async (_, clip, days, words) => {
  const { box, drain } = await withHook();
  await box.queue(clip);
  const mail = await mailByDay(drain);
  expect([Object.keys(mail).map(Number), mail[14]]).toEqual([days, expect.stringContaining(words)]);
});

test('a damaged run is said at once and then every week', async () => {
  const { box, drain } = await withHook();
  writeFileSync(join((await box.queue()).dir, 'run.json'), '{');
  const damaged = expect.stringContaining('is damaged');
  expect(await mailByDay(drain)).toEqual({ 0: damaged, 7: damaged, 14: damaged, 21: damaged });
});
