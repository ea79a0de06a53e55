import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { setClock, startNetworks } from './kept.js';
import { POINTS } from './points.js';
import { moveSession, resend } from './traffic.js';

const UPLOAD = /^POST .*(upload\/initialize|uploadVideo|v2\/media)$/;

/** The data folder and the three servers as the release left them, `minutes` ago. */
export async function leftAt(kept, point, minutes) {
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

export async function expectFinishedOnce({ box, standIns, result, chosenFor, clip }) {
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

const count = ({ server }, pattern) => server.requests.filter(({ route }) => pattern.test(route)).length;

/** The run is posted exactly once, with the uploads and the session that the release left. */
export async function expectResumed(kept, point) {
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
}
