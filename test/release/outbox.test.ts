import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { keptJson, keptPath, keptSandbox, PROGRAM, setClock, startNetworks } from './support/kept.js';
import { POINTS } from './support/points.js';
import { moveSession, resend } from './support/traffic.js';

const UPLOAD = /^POST .*(upload\/initialize|uploadVideo|v2\/media)$/;

/** The data folder and the three servers as the release left them, `minutes` ago. */
async function leftAt(point, minutes) {
  const folder = `outbox/${point}`;
  const { writtenAt, result, traffic } = keptJson(folder, 'about.json');
  const clip = readFileSync(keptPath(folder, 'data/archive', result.id, 'clip.mp4'));
  const { standIns, env } = await startNetworks();
  setClock(writtenAt);
  for (const standIn of standIns) {
    await resend(traffic[standIn.name], standIn, clip);
    expect(standIn.posts()).toHaveLength(POINTS[point].out);
  }
  const box = keptSandbox(folder, { minutes, env });
  moveSession(box, traffic.bluesky, standIns[1]);
  return { box, standIns, result, clip };
}

async function expectFinishedOnce({ box, standIns, result, clip }) {
  const [{ id, posts }] = await box.json(['post']);
  expect([id, ...posts.map(({ status }) => status)]).toEqual([result.id, 'posted', 'posted', 'posted']);
  for (const standIn of standIns) {
    const [first] = standIn.posts();
    expect(standIn.server.violations, standIn.name).toEqual([]);
    expect(standIn.posts(), standIn.name).toMatchObject([
      { text: result.caption, parent: null },
      { text: result.followup, parent: first?.id },
    ]);
    expect(clip.equals(first.video.subarray(0, clip.length)), standIn.name).toBe(true);
  }
}

const routesOf = ({ standIns }) =>
  standIns.flatMap(({ server }) => server.requests.map(({ route }) => route));

test.each(Object.keys(POINTS))(
  'a run left at "%s" is posted exactly once, with its uploads and session',
  async (point) => {
    const scene = await leftAt(point, 1);
    await expectFinishedOnce(scene);
    const count = (pattern) => routesOf(scene).filter((route) => pattern.test(route)).length;
    expect([count(UPLOAD), count(/createSession$/)]).toEqual(point === 'queued' ? [3, 1] : [0, 0]);
  },
);

test.each(['post-in-doubt', 'post-answer-lost'])(
  'and "%s" a week later, when uploads and keys are forgotten',
  async (point) => {
    const scene = await leftAt(point, 7 * 24 * 60);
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
  const box = keptSandbox('demo', { env });
  const say = (text) => box.dotscr(['--ext', join(PROGRAM, 'notes.ts'), 'notes-say', text]);
  const { id } = keptJson('demo/about.json').history.find(({ unit }) => unit === 'SSMARQUE');
  await box.json(['post', id]);
  for (const text of ['Closed for the holidays', 'Open again']) expect((await say(text)).exitCode).toBe(0);
  for (const standIn of standIns) expect(standIn.posts()).toMatchObject([{ text: 'Open again' }]);
});
