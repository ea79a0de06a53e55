import { existsSync, rmSync } from 'node:fs';
import timers from 'node:timers/promises';
import { Cron } from 'croner';
import { expect, test } from 'vitest';
import { Archive } from '../../src/steps/archive/archive.js';
import { prune } from '../../src/steps/archive/prune.js';
import { suspendedModules } from '../../src/steps/archive/suspended.js';
import { waitForNextRun } from '../../src/tools/daemon/schedule.js';
import { mastodonStandIn } from '../stand-ins/mastodon.js';
import { later, loud, scene, single, texts, withHook } from '../steps/post/scene.js';
import { postingSandbox, RECIPE, storeClip } from '../support/archived.js';
import { spyOnBuiltin } from '../support/builtins.js';
import { testContext } from '../support/sandbox.js';

const [DAY, YEARS] = [86_400, 3e8];
const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };
const shifted = ({ archive }, seconds) => new Archive(archive.layout.root, testContext(later(seconds)));

test.each([
  ['years ahead', '2037-01-01T01:00Z', undefined, '2027-01-01T06:00Z'],
  ['set back to before the last run', '2027-01-01T06:01Z', '2027-01-01T06:00Z', '2027-01-01T12:00Z'],
])('the daemon keeps its schedule with a clock that was %s', async (_, start, previous, expected) => {
  let time = Date.parse(start);
  const context = testContext({ now: () => new Date(time) });
  const sleep = spyOnBuiltin(timers, 'setTimeout');
  sleep.mockImplementationOnce(async () => void (time = Date.parse('2027-01-01T05:59Z')));
  sleep.mockImplementation(async (milliseconds) => void (time += milliseconds));
  const schedule = new Cron('0 */6 * * *', { utcOffset: 0 });
  await waitForNextRun(schedule, previous && new Date(previous), context);
  expect(new Date(time)).toEqual(new Date(expected));
  expect(context.lines.at(-1)).toContain(new Date(expected).toISOString());
});

test('runs stay in the order in which they were made', async () => {
  const box = postingSandbox([]);
  const runs = [];
  for (const shift of [0, YEARS, 0, -YEARS, 0]) {
    runs.push(await storeClip(shifted(box, shift), { destinations: ['x'] }));
    expect(box.archive.find('last').id).toBe(runs.at(-1).id);
  }
  const ids = runs.map(({ id }) => id);
  rmSync(box.archive.layout.index, { force: true });
  expect(
    shifted(box, 0)
      .unfinished()
      .map(({ id }) => id),
  ).toEqual(ids);
  expect((await box.json(['history'])).map(({ id }) => id)).toEqual(ids.toReversed());

  prune(box.archive, { keep_clips: 1, keep_megabytes: 0 }, new Date());
  expect(runs.map(({ video }) => existsSync(video))).toEqual([false, false, false, false, true]);
});

test('a failure with the clock ahead does not leave its module out for years', async () => {
  const box = postingSandbox([]);
  await shifted(box, YEARS).storeRejection({ recipe: RECIPE, reason: { code: 'failed', message: '' } });
  expect(suspendedModules(box.config(), new Date())).toEqual([]);
});

test('a post that was queued with the clock ahead gets its reminders', async () => {
  const { box, drain } = await withHook();
  await storeClip(shifted(box, YEARS), { destinations: ['gone'] });
  expect(loud(await drain({ context: later(8 * DAY) }))).toEqual([expect.stringContaining('"gone"')]);
});

test('a rate limit and an upload from a clock that was ahead are not trusted', async () => {
  let uploads = 0;
  const { hook, box, drain } = await withHook({
    upload: async () => ({ media: ++uploads, expiresIn: 3600 }),
  });
  await box.queue(single('once'));
  hook.server.inject({ route: 'POST /hook', fault: '429', seconds: 900 });
  await drain({ context: later(YEARS) });
  expect([(await drain()).exitCode, uploads]).toEqual([0, 2]);
});

test('a text whose answer was lost with the clock ahead is found once the clock is right', async () => {
  const { standIn, box } = await scene(mastodonStandIn, NO_RETRIES);
  await box.archive.storeText({ text: 'hello', destinations: ['mastodon'] });
  standIn.server.inject({ route: standIn.postRoute, fault: 'reset', afterActing: true });
  await box.drain({ context: later(7200) });
  standIn.forgetKeys();
  expect([(await box.drain()).exitCode, texts(standIn)]).toEqual([0, ['hello']]);
});
