import { appendFileSync, readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { videoWithin } from '../../../src/steps/encode/copy.js';
import { formatsFor } from '../../../src/steps/encode/encode-copy.js';
import { ffmpegOptions } from '../../../src/steps/encode/ffmpeg.js';
import { rateLimit } from '../../../src/steps/encode/x264.js';
import { tinyClip } from '../../support/archived.js';
import { flashesAndBeeps, lastLag, psnr } from '../../support/measures.js';
import { sandbox, scratch, testContext } from '../../support/sandbox.js';
import { recordCard } from '../../support/test-cards.js';
import { frameTimes, probe } from '../../support/video.js';

/** Records a card, and gives the way to ask for it within limits. */
async function clipOf(card, options) {
  const made = await recordCard(card, options);
  const clip = { ...made, path: made.video, copies: join(made.dir, 'copies') };
  return { ...clip, within: withinFor(clip) };
}

function withinFor(clip) {
  const { signal, log } = testContext();
  const ffmpeg = ffmpegOptions(sandbox().config(), signal);
  return (limits, of = clip) => videoWithin({ bytes: 1e9, seconds: 600, ...limits }, of, ffmpeg, log);
}

test('a busy clip gives up size and frame rate, not its picture, and its copy is made once', async () => {
  const clip = await clipOf('busy', { duration: 0.25 });
  const copy = await clip.within({ bytes: 16_000 });
  expect(statSync(copy.path).size).toBe(copy.bytes);
  expect(copy.bytes).toBeLessThanOrEqual(16_000);
  const { video } = await probe(copy.path);
  expect(video).toMatchObject({
    width: copy.width,
    height: copy.height,
    pix_fmt: 'yuv420p',
    color_space: 'bt709',
    color_transfer: 'iec61966-2-1',
    level: 42,
  });
  expect(copy.height).toBeLessThanOrEqual(480);
  expect(await psnr(copy.path, clip.path, { step: 12 })).toBeGreaterThan(22);

  const { mtimeMs } = statSync(copy.path);
  expect(await clip.within({ bytes: 16_000 })).toEqual(copy);
  expect(statSync(copy.path).mtimeMs).toBe(mtimeMs);
  await expect(clip.within({ bytes: 200, recommendedHeight: 240, maxFps: 15 })).rejects.toMatchObject({
    kind: 'refused',
  });
  expect(readdirSync(clip.copies)).toHaveLength(1);
});

test('a copy keeps the limits on length, rate and size, with its sound in step', async () => {
  const clip = await clipOf('sync', { duration: 1.8, sound: true });
  expect((await clip.within({ maxFps: 120, maxPixels: 2e6 })).path).toBe(clip.path);

  const { path } = await clip.within({ seconds: 1.6, constantRate: 60, maxPixels: 76_800 });
  const { video, seconds } = await probe(path);
  expect(video).toMatchObject({ width: 320, height: 240, avg_frame_rate: '60/1', profile: 'High' });
  expect(await frameTimes(path)).toHaveLength(96);
  expect(seconds).toBeLessThanOrEqual(1.6);
  expect(Math.abs(lastLag(await flashesAndBeeps(path)))).toBeLessThan(1 / 60);
});

test('a clip with a constant rate needs no copy for it', async () => {
  const clip = await clipOf('clock', { duration: 0.2, constantRate: true });
  expect((await clip.within({ constantRate: 60 })).path).toBe(clip.path);
  expect((await probe((await clip.within({ maxFps: 25, recommendedHeight: 240 })).path)).video).toMatchObject(
    {
      height: 240,
      avg_frame_rate: '25/1',
    },
  );
});

test('a copy for key frames that are too far apart keeps the size, and each frame at its time', async () => {
  const clip = await clipOf('clock', { duration: 1.2 });
  const times = await frameTimes(clip.path);
  expect((await clip.within({ maxKeyInterval: times.length })).path).toBe(clip.path);

  const copy = await clip.within({ maxKeyInterval: times.length - 1 });
  expect(copy.path).not.toBe(clip.path);
  expect(await frameTimes(copy.path)).toEqual(times);
  expect(await probe(copy.path)).toMatchObject({ video: { height: 960 }, seconds: expect.closeTo(1.2, 2) });
  const again = { ...clip, path: copy.path, copies: `${clip.copies}-of-copy` };
  expect((await clip.within({ maxKeyInterval: times.length - 1 }, again)).path).toBe(copy.path);
});

/** 30 s of a tiny picture with sound, of an even rate. */
async function longClip(options = ['-bf', '0']) {
  const path = join(scratch(), 'clip.mp4');
  const inputs = ['testsrc=s=64x48:r=4,noise=alls=40:allf=t', 'anullsrc=r=8000:cl=mono'].flatMap((source) => [
    '-f',
    'lavfi',
    '-i',
    source,
  ]);
  const codec = [
    '-t',
    '30',
    '-pix_fmt',
    'yuv420p',
    '-preset',
    'superfast',
    '-qp',
    '8',
    '-b:a',
    '16k',
    ...options,
  ];
  await execa('ffmpeg', [...inputs, ...codec, path]);
  const clip = { path, width: 64, height: 48, seconds: 30, copies: `${path}.copies` };
  return { ...clip, bytes: statSync(path).size, within: withinFor(clip) };
}

async function packetsOf(file, stream) {
  const { stdout } = await execa('ffmpeg', ['-i', file, '-map', stream, '-c', 'copy', '-f', 'framemd5', '-']);
  return stdout.match(/\w{32}/g);
}

test("for a limit on bytes alone, a copy is as much of the clip's start as fits, unchanged", async () => {
  const clip = await longClip();
  const bytes = Math.round(0.75 * clip.bytes);
  const copy = await clip.within({ bytes });
  expect(copy.bytes).toBeLessThanOrEqual(bytes);
  expect((await probe(copy.path)).seconds).toBeGreaterThan(21.5);
  for (const stream of ['0:v', '0:a']) {
    const packets = await packetsOf(copy.path, stream);
    expect(packets).toEqual((await packetsOf(clip.path, stream)).slice(0, packets.length));
  }
});

test.each([
  ['less than 18 s fit', 0.5, undefined],
  ['its frames are stored out of order', 0.75, ['-bf', '2', '-b_strategy', '0']],
])('where %s, its first 18 s are encoded again', async (_, share, options) => {
  const clip = await longClip(options);
  const copy = await clip.within({ bytes: share * clip.bytes });
  expect(copy.bytes).toBeLessThanOrEqual(share * clip.bytes);
  expect((await probe(copy.path)).seconds).toBeCloseTo(18, 0);
});

test("a copy's buffer and rate stay within its level, however large its budget", () => {
  expect(rateLimit(30e6, 10e6)).toEqual(['vbv-bufsize=78125', 'vbv-maxrate=62500', 'vbv-init=1']);
});

test('no upload is over 150 MB, whatever the destination allows', async () => {
  const path = sandbox().write('clip.mp4', tinyClip());
  const clip = { path, width: 64, height: 48, seconds: 1, copies: `${path}.copies` };
  // A box that players skip, and that takes no room on the disk.
  const [end, padding] = [statSync(clip.path).size, 150e6];
  appendFileSync(
    clip.path,
    Buffer.concat([Buffer.from(padding.toString(16).padStart(8, '0'), 'hex'), Buffer.from('free')]),
  );
  truncateSync(clip.path, end + padding);
  expect((await withinFor(clip)({ bytes: 512e6 })).bytes).toBeLessThan(1e6);
});

test('every format keeps the limits, in even sizes', () => {
  const maybe = (min, max) => fc.option(fc.integer({ min, max }), { nil: undefined });
  const limits = fc.record({
    maxPixels: maybe(10_000, 3e6),
    maxFps: maybe(1, 120),
    recommendedHeight: maybe(100, 2000),
    constantRate: fc.constantFrom(undefined, 60),
  });
  const clips = fc.constantFrom({ width: 1280, height: 960 }, { width: 800, height: 600 });
  const holds = fc.property(clips, limits, (clip, asked) => {
    for (const { width, height, rate = 60 } of formatsFor(clip, asked)) {
      expect([width % 2, height % 2]).toEqual([0, 0]);
      expect(width * height).toBeLessThanOrEqual(asked.maxPixels ?? Infinity);
      expect(height).toBeLessThanOrEqual(Math.min(clip.height, asked.recommendedHeight ?? Infinity));
      expect(rate).toBeLessThanOrEqual(asked.maxFps ?? 60);
      if (asked.constantRate) expect([30, 60, asked.maxFps]).toContain(rate);
    }
  });
  fc.assert(holds, { seed: 14 });
});
