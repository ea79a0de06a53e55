import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { addExtension } from '../support/extensions.js';
import { logged, sandbox } from '../support/sandbox.js';
import { frameTimes, probe } from '../support/video.js';

const MARIMBA =
  'run --unit MARIMBA --seed 1 --set Balls=15 --set Tempo=10 --set Wallpaper=None --no-post'.split(' ');
const LIMIT = { DOTSCR_RECORD_MEGABYTES: '0.8', DOTSCR_RECORD_DURATION: '4.9' };

const recordOf = ({ video }) => JSON.parse(readFileSync(join(video, '../run.json'), 'utf8'));

test('a clip ends before its file is too large, the emulator stops there, and the run replays', async () => {
  const box = sandbox(LIMIT);
  const run = await box.json([...MARIMBA, '--keep-capture', 'first.mkv']);
  const { cut, stop } = recordOf(run).recipe;
  const { bytes, video, audio } = await probe(run.video);
  expect(bytes).toBeLessThanOrEqual(800_000);
  expect(bytes).toBeGreaterThan(750_000);
  expect([cut.from, Number(video.duration)]).toEqual([0, expect.closeTo(cut.to, 4)]);
  expect(Math.abs(audio.duration - cut.to)).toBeLessThan(1 / 60);
  expect(stop).toBeGreaterThan(cut.to);
  expect(stop).toBeLessThan(4.9);

  const other = { DOTSCR_RECORD_MEGABYTES: '0.1' };
  expect(await box.json(['replay', run.id, '--keep-capture', 'again.mkv'], other)).toMatchObject({
    match: true,
  });
  const [first, again] = ['first.mkv', 'again.mkv'].map((name) => frameTimes(join(box.home, name)));
  expect(await first).toEqual(await again);
  expect((await first).at(-1)).toBeCloseTo(cut.to - 1 / 60, 2);
});

test("what an extension's filter adds counts too", async () => {
  const box = sandbox({ ...LIMIT, DOTSCR_EXTENSIONS_LOAD: 'grain', DOTSCR_RECORD_MEGABYTES: '1' });
  const grain = 'split[a][b];[b]crop=160:160,noise=alls=60:allf=t[c];[a][c]overlay';
  addExtension(box, 'grain', `bot.on('video', ({ filters }) => void filters.push('${grain}'));`);
  const run = await box.json('run --unit SSSTARS --seed 1 --no-post'.split(' '));
  const { bytes, seconds } = await probe(run.video);
  expect(bytes).toBeLessThanOrEqual(1e6);
  expect(seconds).toBeLessThan(2);
  expect(recordOf(run).recipe).toMatchObject({
    cut: { to: expect.closeTo(seconds, 2) },
    stop: expect.any(Number),
  });
});

test.each([['--duration', '0.5'], ['--no-check']])('%s gets its whole length', async (...flags) => {
  const box = sandbox({ DOTSCR_RECORD_MEGABYTES: '0.1', DOTSCR_RECORD_DURATION: '0.5' });
  const { bytes, seconds } = await probe((await box.json([...MARIMBA, ...flags])).video);
  expect(bytes).toBeGreaterThan(100_000);
  expect(seconds).toBeCloseTo(0.5, 1);
});

test('a limit that holds less than half a second is an error that names the key', async () => {
  const result = await sandbox({ ...LIMIT, DOTSCR_RECORD_MEGABYTES: '0.1' }).dotscr(MARIMBA);
  expect([result.exitCode, logged(result)]).toEqual([
    2,
    [expect.stringContaining('[record] megabytes is 0.1')],
  ]);
});
