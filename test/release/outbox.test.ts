import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { probeVideo } from '../stand-ins/probe-video.js';
import { logged } from '../support/sandbox.js';
import { PROGRAM, RELEASES, setClock, SINCE_0_2, startNetworks } from './support/kept.js';
import { POINTS } from './support/points.js';
import { moveSession, resend } from './support/traffic.js';

const UPLOAD = /^POST .*(upload\/initialize|uploadVideo|v2\/media)$/;
const WEEK = 7 * 24 * 60;

/** The data folder and the three servers as the release left them, `minutes` ago. */
async function leftAt(kept, point, minutes) {
  const folder = `outbox/${point}`;
  const { writtenAt, result, traffic } = kept.json(folder, 'about.json');
  const dir = kept.path(folder, 'data/archive', result.id);
  const { standIns, env } = await startNetworks();
  setClock(writtenAt);
  for (const standIn of standIns) {
    if (POINTS[point].processing) standIn.behaviour.statusPolls = Infinity;
    await resend(traffic[standIn.name], standIn, dir);
    standIn.behaviour.statusPolls = 1;
    expect(standIn.posts()).toHaveLength(POINTS[point].out);
  }
  const box = kept.sandbox(folder, { minutes, env });
  moveSession(box, traffic.bluesky, standIns[1]);
  const { posts } = kept.record(folder, result.id);
  /** The file that the release chose for a network. 0.1 did not say, and sent the clip itself. */
  const chosenFor = ({ name }) =>
    readFileSync(join(dir, posts.find(({ destination }) => destination === name).video?.file ?? 'clip.mp4'));
  return { box, standIns, result, chosenFor, clip: readFileSync(join(dir, 'clip.mp4')) };
}

async function expectFinishedOnce({ box, standIns, result, chosenFor, clip }) {
  const [{ id, posts }] = await box.json(['post']);
  expect([id, ...posts.map(({ status }) => status)]).toEqual([result.id, 'posted', 'posted', 'posted']);
  for (const standIn of standIns) {
    const [first] = standIn.posts();
    expect(standIn.server.violations, standIn.name).toEqual([]);
    expect(standIn.posts(), standIn.name).toMatchObject([
      { text: result.caption, parent: null },
      { text: result.followup, parent: first?.id },
    ]);
    // Where the release chose a copy, a new upload may be any file of the clip's length.
    if (chosenFor(standIn).equals(clip))
      expect(clip.equals(first.video.subarray(0, clip.length)), standIn.name).toBe(true);
    else expect(probeVideo(first.video).seconds, standIn.name).toBeCloseTo(probeVideo(clip).seconds, 1);
  }
}

const routesOf = ({ standIns }) =>
  standIns.flatMap(({ server }) => server.requests.map(({ route }) => route));

const count = ({ server }, pattern) => server.requests.filter(({ route }) => pattern.test(route)).length;

describe.each(RELEASES)('$version', (kept) => {
  test.each(Object.keys(POINTS).filter((point) => kept.has('outbox', point)))(
    'a run left at "%s" is posted exactly once, with its uploads and session',
    async (point) => {
      const { meets, processing } = POINTS[point];
      const scene = await leftAt(kept, point, 1);
      await expectFinishedOnce(scene);
      for (const standIn of scene.standIns) {
        const [uploads, chosen] = [count(standIn, UPLOAD), scene.chosenFor(standIn)];
        // An upload that is not finished may give way to another file, but the same one is not sent twice.
        const isSame = standIn.posts()[0].video.equals(chosen);
        if (meets) expect([uploads, isSame], standIn.name).toEqual([0, true]);
        else expect(uploads, standIn.name).toBe(processing && isSame ? 0 : 1);
      }
      expect(count(scene.standIns[1], /createSession$/)).toBe(meets || processing ? 0 : 1);
      if (!meets) expect(await scene.box.json(['post'])).toEqual([]);
    },
  );

  test.each(['post-in-doubt', 'post-answer-lost'])(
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
    const say = (text) => box.dotscr(['--ext', join(PROGRAM, 'notes.ts'), 'notes-say', text]);
    const { id } = kept.json('demo/about.json').history.find(({ unit }) => unit === 'SSMARQUE');
    await box.json(['post', id]);
    for (const text of ['Closed for the holidays', 'Open again']) expect((await say(text)).exitCode).toBe(0);
    for (const standIn of standIns) expect(standIn.posts()).toMatchObject([{ text: 'Open again' }]);
  });
});

describe.each(SINCE_0_2)('$version', (kept) => {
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
