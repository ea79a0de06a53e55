import { describe, expect, test } from 'vitest';
import { configuredDestinations } from '../../../src/steps/post/built-in-networks.js';
import { checkAccount, readInbox } from '../../../src/steps/post/probe.js';
import { DESCRIPTION, postingSandbox, tinyClip } from '../../support/archived.js';
import { testContext } from '../../support/sandbox.js';

const LOST = { fault: 'reset', afterActing: true };
const FAULTS = {
  'a 5xx': { fault: '5xx' },
  'a 429': { fault: '429' },
  'an answer lost after the server acted': LOST,
};
const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };

/**
 * Spoils each request that a post makes, in each way, and expects one post and one reply in the end.
 * The requests are discovered by watching: a clean post, the look-ups after each lost answer, and the `route`
 * that each of the `detours` brings about by its `prelude`. `start` starts a fresh stand-in.
 */
export function faultMatrix(name, start, detours = []) {
  const { targets, forEachRequest } = requestsToSpoil(start, detours);

  describe(`${name}: one post and one reply, whichever request meets`, () => {
    test.each(Object.keys(FAULTS))('%s, and is retried at once', (fault) =>
      forEachRequest(({ inject }) => inject(FAULTS[fault])),
    );

    test.each(Object.keys(FAULTS))('%s, and is left to the next run', (fault) =>
      forEachRequest(async ({ box, inject, label }) => {
        const rule = inject(FAULTS[fault]);
        expect([0, 75], label).toContain((await box.drain({ env: NO_RETRIES })).exitCode);
        return rule;
      }),
    );

    test('a 5xx after the server acted', () =>
      forEachRequest(({ inject }) => inject({ fault: '5xx', afterActing: true })));

    test('SIGKILL after the server took a post', async () => {
      const { postRoute } = await start();
      await forEachRequest(kill(true), ({ route, after }) => route === postRoute && !after);
    });
  });

  test(`${name}: no route of the stand-in is left out`, async () => {
    const spoilt = [...(await targets()).map(({ route }) => route), ...(await reading(start)).routes];
    const { server, otherRoutes } = await start();
    expect(new Set([...spoilt, ...otherRoutes])).toEqual(new Set(server.routes));
  });
}

/** The faults that need a process or a real time-out for each request. */
export function slowFaultMatrix(name, start, detours = []) {
  const { forEachRequest } = requestsToSpoil(start, detours);

  describe(`${name}: one post and one reply, whichever request meets`, () => {
    test('a hang', () =>
      forEachRequest(async ({ box, inject }) => {
        const rule = inject({ fault: 'hang' });
        // On a loaded machine an earlier request may time out too, so that the hang is not reached at once.
        for (let tries = 1; tries <= 5 && rule.hits === 0; tries++) {
          await box.drain({ env: { DOTSCR_POST_TIMEOUT: String(0.4 * tries) } });
        }
        expect(rule.hits).toBe(1);
        return rule;
      }));

    // A process is costly, so a look-up is killed after the first lost answer only.
    const isFirst = (target, _, all) =>
      !target.after || target === all.find(({ route, after }) => after && route === target.route);
    test('SIGKILL after the server acted', () => forEachRequest(kill(true), isFirst));

    // Before any other request, a kill leaves just what one after the previous request leaves.
    test('SIGKILL before the server took a post', async () => {
      const { postRoute } = await start();
      await forEachRequest(kill(false), ({ route }) => route === postRoute);
    });
  });

  test(`${name}: the mentions and the account's name come through each fault of each request`, async () => {
    const { routes, said } = await reading(start);
    expect(said).toEqual([expect.stringContaining('toasters')]);
    for (const target of numbered(routes)) {
      for (const fault of [FAULTS['a 5xx'], FAULTS['a 429'], LOST, { fault: 'hang' }]) {
        const spoilt = await reading(start, { ...target, ...fault });
        expect([spoilt.hits, spoilt.said], JSON.stringify([target, fault])).toEqual([1, said]);
      }
    }
  });
}

const kill =
  (afterActing) =>
  async ({ box, inject, label }) => {
    const process = box.spawn(['post']);
    const rule = inject({ fault: 'hang', afterActing, onHit: () => process.kill('SIGKILL') });
    expect((await process).signal, label).toBe('SIGKILL');
    return rule;
  };

function requestsToSpoil(start, detours) {
  let discovery;
  const targets = () => (discovery ??= discover(start, detours));
  const forEachRequest = async (spoil, isWanted = () => true) => {
    for (const target of (await targets()).filter(isWanted)) {
      const { standIn, box, run } = await scene(start, target.prelude);
      const label = `${target.route} #${target.nth} ${target.after ?? ''}`;
      const inject = (fault) => standIn.server.inject({ route: target.route, nth: target.nth, ...fault });
      const rule = await spoil({ box, inject, label });
      expect((await box.drain()).exitCode, label).toBe(0);
      expect(rule.hits, label).toBe(1);
      expectPostedOnce(standIn, box, run, label);
      await standIn.server.close();
    }
  };

  return { targets, forEachRequest };
}

/** A queued run, after whatever `prelude` does to it. */
async function scene(start, prelude) {
  const standIn = await start();
  const box = postingSandbox([standIn]);
  const run = await box.queue();
  await prelude?.({ standIn, drain: () => box.drain({ env: NO_RETRIES }) });
  return { standIn, box, run };
}

async function discover(start, detours) {
  const clean = await requestsOf(start);
  const targets = [...clean];
  const add = async (after, prelude, isWanted) => {
    const wanted = (await requestsOf(start, prelude)).filter(isWanted);
    targets.push(...wanted.map((target) => ({ ...target, after, prelude })));
    return wanted;
  };
  for (const lost of clean) {
    const prelude = ({ standIn, drain }) => standIn.server.inject({ ...lost, ...LOST }) && drain();
    const isNew = (target) => !clean.some(({ route }) => route === target.route);
    await add(`after losing ${lost.route} #${lost.nth}`, prelude, isNew);
  }
  for (const { route, prelude } of detours) {
    expect(await add('on a detour', prelude, (target) => target.route === route), route).not.toEqual([]);
  }
  return targets;
}

/** The requests that finish a post after a prelude. */
async function requestsOf(start, prelude) {
  const { standIn, box, run } = await scene(start, prelude);
  const before = standIn.server.requests.length;
  await box.drain();
  expectPostedOnce(standIn, box, run, 'discovery');
  return numbered(standIn.server.requests.map(({ route }) => route)).slice(before);
}

export function numbered(routes) {
  return routes.map((route, i) => ({ route, nth: routes.slice(0, i + 1).filter((r) => r === route).length }));
}

/** What `doctor` and the daemon ask. `doctor` tries once and may fail, but the mention must arrive. */
async function reading(start, fault) {
  const standIn = await start();
  const hangs = fault?.fault === 'hang';
  const rule = fault && standIn.server.inject(fault);
  const usual = postingSandbox([standIn]).config();
  // On a loaded machine other requests time out too. They are tried again until the hang is reached.
  const config = hangs ? { ...usual, post: { ...usual.post, timeout: 0.3, retries: 20 } } : usual;
  const [destination] = await configuredDestinations(config);
  let account = { ok: false };
  for (let tries = 0; tries < 20 && !account.ok; tries++) {
    account = await checkAccount(destination, { config, context: testContext() });
  }
  const { bookmark } = await readInbox(destination, { config, context: testContext() });
  standIn.mention({ author: 'ann', text: 'toasters' });
  const { messages } = await readInbox(destination, { config, context: testContext() }, bookmark);
  expect([account.ok, standIn.server.violations, standIn.posts()]).toEqual([true, [], []]);
  const routes = standIn.server.requests.map(({ route }) => route);
  return { routes, hits: rule?.hits, said: messages.map(({ text }) => text) };
}

function expectPostedOnce(standIn, box, run, label) {
  const posts = standIn.posts();
  expect(standIn.server.violations, label).toEqual([]);
  expect(
    posts.map(({ text, parent }) => ({ text, parent })),
    label,
  ).toEqual([
    { text: DESCRIPTION.caption, parent: null },
    { text: DESCRIPTION.followup, parent: posts[0]?.id },
  ]);
  expect(tinyClip().equals(posts[0].video), label).toBe(true);
  expect(box.archive.find(run.id).record.posts, label).toMatchObject([{ status: 'posted' }]);
}
