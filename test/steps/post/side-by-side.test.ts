import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { postingSandbox } from '../../support/archived.js';
import { logged } from '../../support/sandbox.js';

const RUN = ['run', '--unit', 'SSSTARS', '--set', 'Density=200', '--seed', '1', '--duration', '2'];
const PATIENT = { timeout: 150_000 };

async function withAll(env) {
  const standIns = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  return {
    ...Object.fromEntries(standIns.map((each) => [each.name, each])),
    box: postingSandbox(standIns, env),
  };
}

test("a server's small limits, as it reports them, spoil no other network's clip", async () => {
  const { x, bluesky, mastodon, box } = await withAll();
  // Left to itself, this clip is 1280 wide, has 60 frames a second, and is larger.
  const limits = { video_size_limit: 300_000, video_matrix_limit: 640 * 480, video_frame_rate_limit: 30 };
  Object.assign(mastodon.behaviour.media_attachments, limits);
  const { posts, video } = await box.json(RUN);
  expect(posts.map(({ status }) => status)).toEqual(['posted', 'posted', 'posted']);
  expect(bluesky.posts()[0].video.equals(readFileSync(video))).toBe(true);
  expect(x.posts()[0].video.equals(readFileSync(video))).toBe(true);
  const clip = mastodon.posts()[0].video;
  expect([clip.length < 300_000, probeVideo(clip).video.width, probeVideo(clip).fps]).toEqual([
    true,
    640,
    30,
  ]);
});

test('a network that hangs and one that refuses do not hold up the third, and catch up later', async () => {
  const { x, bluesky, mastodon, box } = await withAll({
    DOTSCR_POST_RETRIES: '0',
    DOTSCR_POST_TIMEOUT: '3600',
  });
  const { id } = await box.queue();
  const finished = () =>
    vi.waitUntil(() => box.archive.find(id).record.posts[2].status === 'posted', PATIENT);
  x.server.inject({ route: 'POST /2/media/upload/initialize', onHit: finished, fault: 'reset' });
  bluesky.behaviour.barred = 'unconfirmed_email';
  const first = await box.dotscr(['post', '--json']);
  expect(JSON.parse(first.stdout)[0].posts.map(({ status }) => status)).toEqual([
    'pending',
    'pending',
    'posted',
  ]);
  expect(first.exitCode).toBe(1);

  bluesky.behaviour.barred = undefined;
  expect((await box.drain()).exitCode).toBe(0);
  expect([x, bluesky, mastodon].map((each) => each.posts().length)).toEqual([2, 2, 2]);
});

test('the run after a killed one takes its lock, clears its staging folder, prunes and posts the backlog', async () => {
  const mastodon = await STAND_INS.mastodon();
  const box = postingSandbox([mastodon], { DOTSCR_ARCHIVE_KEEP_CLIPS: '1' });
  const posted = await box.queue();
  await box.drain({ fresh: [posted.id] });
  const [damaged, queued] = [await box.queue(), await box.queue(), await box.queue()];
  writeFileSync(join(damaged.dir, 'run.json'), '{"version": 1, "id"');

  const killed = box.spawn(['run', '--unit', 'SSSTARS', '--duration', '100', '--realtime']);
  const staging = () => readdirSync(box.tmp).filter((name) => name.startsWith('dotscr-'));
  await vi.waitUntil(() => staging().length > 0, { ...PATIENT, interval: 5 });
  killed.kill('SIGKILL');
  await killed;
  expect(staging()).toHaveLength(1);

  const next = await box.dotscr([...RUN, '--quiet']);
  expect([next.exitCode, logged(next), staging()]).toEqual([0, [expect.stringContaining(damaged.id)], []]);
  expect(mastodon.posts().filter(({ video }) => video)).toHaveLength(4);
  // The queued clip has been posted by now, so the pruning after the drain takes it too.
  expect([posted, damaged, queued].map(({ video }) => existsSync(video))).toEqual([false, true, false]);
});
