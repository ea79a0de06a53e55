import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { xStandIn } from '../stand-ins/x.js';
import { postingSandbox } from '../support/archived.js';
import { SHORT_RUN } from '../support/extensions.js';
import { logged, sandbox } from '../support/sandbox.js';
import { countPixels, frameAt, probe } from '../support/video.js';

test('a run posts its clip to X, and the follow-up as a reply', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const settings = ['Text=Gone fishing; back at 5', 'Speed=30'].flatMap((pair) => ['--set', pair]);
  const run = await box.json(['run', '--unit', 'ssmarque', '--seed', '3', '--duration', '2', ...settings]);

  expect(Object.keys(run).sort().join(' ')).toBe(
    'caption followup id image module posts seed settings unit video',
  );
  expect(run).toMatchObject({ unit: 'SSMARQUE', seed: 3, image: 'demo' });
  expect(run.caption).toContain('re-creation');
  expect(run.caption).not.toContain('Microsoft');
  const [post, reply, ...more] = x.posts();
  expect(run.posts).toEqual([{ destination: 'x', status: 'posted', url: expect.stringContaining(post.id) }]);
  expect([post.text, post.altText, more]).toEqual([run.caption, expect.stringContaining('Marquee'), []]);
  expect(reply).toMatchObject({ parent: post.id, text: expect.stringContaining('Gone fishing; back at 5') });

  const posted = box.write('posted.mp4', post.video);
  expect(post.video.equals(readFileSync(run.video))).toBe(true);
  expect(await probe(posted)).toMatchObject({ video: { height: 960 }, seconds: expect.closeTo(2, 2) });
  const frame = await frameAt(posted, 1.9);
  const corner = frame.at(0, 0);
  expect(
    countPixels(frame, (...rgb) => rgb.some((value, i) => Math.abs(value - corner[i]) > 60)),
  ).toBeGreaterThan(50);
  expect([x.server.violations, readdirSync(box.tmp)]).toEqual([[], []]);
});

test('with no destination it says where the clip is and how to post, and --quiet says nothing', async () => {
  const box = sandbox();
  const { stdout } = await box.dotscr(SHORT_RUN);
  expect(existsSync(/^Clip: (.*)/m.exec(stdout)[1])).toBe(true);
  expect(stdout).toMatch(/seed 1\n.*has no account. "dotscr init" adds one/s);
  expect(await box.dotscr([...SHORT_RUN, '--quiet'])).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
});

test('--no-post is never queued, and "post RUN" sends it later', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const { id, posts } = await box.json([...SHORT_RUN, '--no-post']);
  await box.drain();
  expect([posts, x.server.requests]).toEqual([[], []]);
  await box.json(['post', id]);
  expect(x.posts()).toHaveLength(1);
});

test('a run that finds another one posting leaves with 75, if it may not wait', async () => {
  const box = postingSandbox([await xStandIn()]);
  const result = await box.archive.locked(() => box.dotscr(SHORT_RUN, { DOTSCR_POST_LOCK_WAIT: '0' }));
  expect([result.exitCode, logged(result)]).toEqual([75, [expect.stringContaining('holds the lock')]]);
});

test.each([
  ['--unit SSSTAR', {}, 'Unknown unit "SSSTAR". Did you mean "SSSTARS"?'],
  ['--unit SSSTARS --set Density=201', {}, 'Density: expected a whole number from 10 to 200, found "201"'],
  ['--unit SSSTARS --set Densty=20', {}, 'Did you mean "Density"?'],
  ['--unit ADARK20', {}, 'ADARK20.zip'],
  ['--payloads .', {}, 'has no __main__.zip'],
  ['--seed 1', { DOTSCR_X_CONSUMER_KEY: 'only-this' }, /\[x\] is incomplete.*lacks consumer_secret/],
])('run %s is refused with one message', async (flags, env, message) => {
  const box = sandbox(env);
  const result = await box.dotscr(['run', ...flags.split(' ')]);
  expect([result.exitCode, result.stdout, logged(result).length]).toEqual([2, '', 1]);
  expect(logged(result)[0]).toMatch(message);
  expect(readdirSync(box.tmp)).toEqual([]);
});
