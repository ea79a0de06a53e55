import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { xStandIn } from '../stand-ins/x.js';
import { DESCRIPTION, postingSandbox, RECIPE } from '../support/archived.js';
import { SHORT_RUN } from '../support/extensions.js';
import { checkout, logged, sandbox } from '../support/sandbox.js';

const POST = 'POST /2/tweets';

async function setUp() {
  const x = await xStandIn();
  return { x, box: postingSandbox([x]) };
}

/** A run whose first post got no answer, at an account whose posts cannot be read. */
async function inDoubt({ arrived }) {
  const { x, box } = await setUp();
  const { id } = await box.queue();
  x.server.inject({ route: POST, fault: 'reset', afterActing: arrived });
  x.server.inject({ route: 'GET /2/users/:id/tweets', fault: { status: 403 }, times: Infinity });
  await box.drain();
  return { x, box, id };
}

test('a run that was never queued is sent only when it is named, and only once', async () => {
  const { x, box } = await setUp();
  const { id } = await box.queue({ destinations: [] });
  expect(await box.json(['post'])).toEqual([]);
  const result = await box.json(['post', 'last']);
  const url = `https://x.com/i/status/${x.posts()[0].id}`;
  expect(result).toEqual([{ id, posts: [{ destination: 'x', status: 'posted', url }] }]);
  expect(await box.dotscr(['post', id, '--quiet'])).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
  expect(x.posts()).toHaveLength(2);
});

test('a second process gets 75 while the first is posting', async () => {
  const { x, box } = await setUp();
  await box.queue();
  let second;
  x.server.inject({ route: POST, fault: '429', onHit: async () => (second = await box.spawn(['post'])) });
  await box.json(['post'], { DOTSCR_POST_TIMEOUT: '150' });
  expect([second.exitCode, logged(second)]).toEqual([75, [expect.stringContaining('holds the lock')]]);
  expect([x.posts().length, x.server.violations]).toEqual([2, []]);
});

test('--posted settles a doubt, and the reply follows the post that the owner found', async () => {
  const { x, box, id } = await inDoubt({ arrived: true });
  expect((await box.dotscr(['history', '--pending'])).stdout).toContain(
    `dotscr post ${id} --to x --posted LINK`,
  );
  expect((await box.dotscr(['post', id])).exitCode).toBe(1);
  const linkless = await box.dotscr(['post', id, '--posted']);
  expect([linkless.exitCode, logged(linkless)]).toEqual([2, [expect.stringContaining('expected the link')]]);
  const [post] = x.posts();
  await box.json(['post', id, '--to', 'X', '--posted', `https://x.com/savers/status/${post.id}?s=20`]);
  expect(x.posts()).toMatchObject([post, { text: DESCRIPTION.followup, parent: post.id }]);
});

test('--not-posted settles a doubt by sending', async () => {
  const { x, box, id } = await inDoubt({ arrived: false });
  await box.json(['post', id, '--not-posted']);
  expect(x.posts()).toHaveLength(2);
});

test('a failed post is tried again when it is named, or dropped', async () => {
  const { x, box } = await setUp();
  const [retried, dropped] = [await box.queue(), await box.queue()];
  x.behaviour.rejectVideos = true;
  await box.drain();
  x.behaviour.rejectVideos = false;
  expect(await box.json(['post', retried.id])).toMatchObject([{ posts: [{ status: 'posted' }] }]);
  expect(await box.json(['post', dropped.id, '--drop'])).toMatchObject([{ posts: [{ status: 'dropped' }] }]);
  expect(box.archive.unfinished()).toEqual([]);
});

test('a pruned clip is recorded again and posted, when it is named and when it is still queued', async () => {
  const { x, box } = await setUp();
  x.behaviour.expectDuplicates = true;
  const { id, video } = await box.json([...SHORT_RUN, '--no-post']);
  rmSync(video);
  expect(await box.json(['post', id])).toMatchObject([{ id, posts: [{ status: 'posted' }] }]);

  const run = box.archive.find(id);
  const queuedAgain = async (changes) => {
    Object.assign(run.record, { posts: [{ destination: 'x', status: 'pending' }], ...changes });
    await box.archive.save(run);
    rmSync(video);
    return box.dotscr(['post']);
  };
  expect((await queuedAgain()).exitCode).toBe(0);
  expect(x.posts().map((post) => post.video.equals(x.posts()[0].video))).toEqual([true, true]);

  // Nobody has checked other frames, so only the owner may send them.
  const changed = await queuedAgain({ digest: { ...run.record.digest, frames: 'f'.repeat(64) } });
  expect([changed.exitCode, existsSync(video), x.posts().length]).toEqual([1, false, 2]);
});

test('a write that is cut short, as on a full disk, leaves run.json whole and sends nothing', async () => {
  const { x, box } = await setUp();
  const file = join((await box.queue()).dir, 'run.json');
  const before = readFileSync(file, 'utf8');
  const limited = [
    `--fsize=${statSync(file).size}`,
    process.execPath,
    join(checkout, 'bin/dotscr.js'),
    'post',
  ];
  const result = await execa('prlimit', limited, { env: box.env, extendEnv: false, reject: false });
  expect([result.exitCode, logged(result)]).toEqual([
    1,
    [expect.stringContaining('Cannot write to the archive')],
  ]);
  expect([readFileSync(file, 'utf8'), x.posts()]).toEqual([before, []]);
});

test('what cannot be posted gets one clear message', async () => {
  const { box } = await setUp();
  const rejected = await box.archive.storeRejection({
    recipe: RECIPE,
    reason: { code: 'blank', message: 'black' },
  });
  const unqueued = await box.queue({ destinations: [] });
  for (const [where, args, code, message] of [
    [sandbox(), [], 2, 'nowhere to post to'],
    [box, ['--drop'], 2, 'Name the run'],
    [box, [unqueued.id, '--not-posted'], 2, 'no post in doubt'],
    [box, [rejected.id], 1, 'it was rejected'],
  ]) {
    const result = await where.dotscr(['post', ...args]);
    expect([result.exitCode, logged(result)]).toEqual([code, [expect.stringContaining(message)]]);
  }
  expect(box.archive.unfinished()).toEqual([]);
});

test('history lists runs newest first, with links and what is pending, and names a damaged one', async () => {
  const { x, box } = await setUp();
  const posted = await box.queue();
  await box.drain();
  const waiting = await box.queue();
  const damaged = await box.queue({ destinations: [] });
  const kept = await box.queue({ destinations: [] });
  writeFileSync(join(damaged.dir, 'run.json'), '{');

  const result = await box.dotscr(['history']);
  expect(result.stdout.split('\n').map((line) => line.split(/ {2,}/))).toEqual([
    ['RUN', 'SAVER', 'STATUS', 'LINK'],
    [kept.id, 'SSMARQUE/Marquee', 'not queued'],
    [waiting.id, 'SSMARQUE/Marquee', 'x: pending'],
    [posted.id, 'SSMARQUE/Marquee', 'x: posted', `https://x.com/i/status/${x.posts()[0].id}`],
  ]);
  expect([result.exitCode, logged(result)]).toEqual([0, [expect.stringContaining(damaged.dir)]]);
  expect((await box.dotscr(['history', '--limit', '1'])).stdout).toContain(
    'Older runs with unfinished posts: 1',
  );
  expect(await box.json(['history', '--pending'])).toMatchObject([
    { id: waiting.id, unit: 'SSMARQUE', seed: 31, video: waiting.video, posts: [{ status: 'pending' }] },
  ]);
});
