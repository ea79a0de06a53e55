import { describe, expect, test } from 'vitest';
import { logged } from '../support/sandbox.js';
import { NOTES, RELEASES, releasesWith, startNetworks } from './support/kept.js';
import { expectFinishedOnce, expectResumed, leftAt } from './support/outbox.js';
import { POINTS } from './support/points.js';

const WEEK = 7 * 24 * 60;

const routesOf = ({ standIns }) =>
  standIns.flatMap(({ server }) => server.requests.map(({ route }) => route));

describe.each(RELEASES)('$version', (kept) => {
  const those = (points) => points.filter((point) => kept.has('outbox', point));

  test.each(those(Object.keys(POINTS).filter((point) => !POINTS[point].long)))(
    'a run left at "%s" is posted exactly once, with its uploads and session',
    (point) => expectResumed(kept, point),
  );

  test.each(those(['post-in-doubt', 'post-answer-lost']))(
    'and "%s" a week later, when uploads and keys are forgotten',
    async (point) => {
      const scene = await leftAt(kept, point, WEEK);
      for (const standIn of scene.standIns) {
        standIn.expireMedia();
        standIn.forgetKeys?.();
      }
      await expectFinishedOnce(scene);
      const routes = routesOf(scene);
      expect(await scene.box.json(['post'])).toEqual([]);
      expect(routesOf(scene)).toEqual(routes);
    },
  );

  test('what was posted is not posted again, nor a text whose key was used', async () => {
    const { standIns, env } = await startNetworks();
    const box = kept.sandbox('demo', { env });
    const say = (text) => box.dotscr([...NOTES, 'notes-say', text]);
    const { id } = kept.json('demo/about.json').history.find(({ unit }) => unit === 'SSMARQUE');
    await box.json(['post', id]);
    for (const text of ['Closed for the holidays', 'Open again']) expect((await say(text)).exitCode).toBe(0);
    for (const standIn of standIns) expect(standIn.posts()).toMatchObject([{ text: 'Open again' }]);
  });
});

describe.each(releasesWith('stuck'))('$version', (kept) => {
  /** X is still down. Bluesky and Mastodon are well again. */
  async function postAfter(minutes) {
    const { standIns, env } = await startNetworks();
    await standIns[0].server.close();
    const box = kept.sandbox('stuck', { minutes, env: { ...env, ...kept.json('stuck/about.json').env } });
    const result = await box.dotscr(['post']);
    expect(result.exitCode, result.stderr).toBe(75);
    return { standIns, warnings: logged(result) };
  }

  test("a rate limit and the backlog's pace still hold, and the owner is told nothing twice", async () => {
    const { standIns, warnings } = await postAfter(1);
    expect([routesOf({ standIns }), warnings]).toEqual([[], []]);
  });

  test('a week later they are over, and the next reminder is due', async () => {
    const { standIns, warnings } = await postAfter(WEEK + 1);
    expect(standIns.map((standIn) => standIn.posts())).toMatchObject([[], [{ text: 'Two' }], [{}]]);
    expect(warnings).toContainEqual(expect.stringContaining('Posts to x have been unfinished'));
  });
});

test.each(releasesWith('clock'))(
  '$version: posts that were queued while the clock was wrong go out',
  async (kept) => {
    const { standIns, env } = await startNetworks();
    await kept.sandbox('clock', { env }).json(['post']);
    expect(standIns.map((standIn) => standIn.posts().map(({ text }) => text))).toEqual([
      ['Second', 'Third'],
      [],
      [],
    ]);
  },
);
