import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { videoProblems } from '../../stand-ins/x-video.js';
import { recordCard } from '../../support/test-cards.js';
import { flashesAndBeeps, lastLag, psnr, psnrSpread } from '../../support/measures.js';
import { decodeFrames, frameTimes, probe } from '../../support/video.js';

const FRAME = 1 / 60;
const BARS = ['fff', 'ff0', '0ff', '0f0', 'f0f', 'f00', '00f', '000'].map((bar) =>
  [...bar].map((digit) => parseInt(digit + digit, 16)),
);

const gaps = (times) => times.slice(1).map((time, index) => time - times[index]);

test("a silent clip is within X's limits, starts fast and has true colours", async () => {
  const clip = await recordCard('bars', { duration: 0.5 });
  const { video, audio, seconds } = await probe(clip.video);
  expect(video).toMatchObject({
    codec_name: 'h264',
    profile: 'High',
    level: 42,
    pix_fmt: 'yuv420p',
    width: 1280,
    height: 960,
    sample_aspect_ratio: '1:1',
    field_order: 'progressive',
    color_range: 'tv',
    color_space: 'bt709',
    color_primaries: 'bt709',
    color_transfer: 'iec61966-2-1',
  });
  expect(audio).toBeUndefined();
  expect(seconds).toBeCloseTo(0.5, 2);
  expect(Math.min(...gaps(await frameTimes(clip.video)))).toBeGreaterThan(FRAME - 1e-4);
  const bytes = readFileSync(clip.video);
  expect(videoProblems(bytes)).toEqual([]);
  expect(bytes.indexOf('moov')).toBeLessThan(bytes.indexOf('mdat'));

  const [frame] = await decodeFrames(clip.video, { count: 1 });
  BARS.forEach((colour, bar) => {
    const errors = frame.at(bar * 80 + 40, 100).map((value, channel) => Math.abs(value - colour[channel]));
    expect(Math.max(...errors), `bar ${bar}`).toBeLessThanOrEqual(1);
  });
});

test('sound is AAC-LC, and within a frame of the picture', async () => {
  const clip = await recordCard('sync', { duration: 1.5, sound: true });
  const { video, audio } = await probe(clip.video);
  expect(audio).toMatchObject({ codec_name: 'aac', profile: 'LC', sample_rate: '44100', channels: 2 });
  expect(Math.abs(audio.duration - video.duration)).toBeLessThan(FRAME);
  const signals = await flashesAndBeeps(clip.video);
  expect(signals.beeps.length).toBeGreaterThanOrEqual(1);
  expect(Math.abs(lastLag(signals))).toBeLessThan(FRAME);
});

test('a constant rate has a frame for every sixtieth of a second', async () => {
  const { video } = await recordCard('black', { duration: 0.5, constantRate: true });
  const times = await frameTimes(video);
  expect(times).toHaveLength(30);
  for (const gap of gaps(times)) expect(gap).toBeCloseTo(FRAME, 4);
});
test('through a filter, the picture keeps its colours and its time', async () => {
  const filters = ['fps=120', 'drawbox=0:0:64:64:gray:fill'];
  const { video } = await recordCard('sync', { filters, duration: 1.2, sound: true });
  expect((await probe(video)).seconds).toBeCloseTo(1.2, 1);
  // Frames in which nothing has changed are left out again.
  expect((await frameTimes(video)).length).toBeLessThan(12);
  expect(Math.abs(lastLag(await flashesAndBeeps(video)))).toBeLessThan(FRAME);
  const [frame] = await decodeFrames(video, { count: 1 });
  expect(frame.at(10, 10)).toEqual(Array(3).fill(expect.closeTo(128, -0.5)));
});

test('a still picture has its full length, in frames of at most half a second', async () => {
  const clip = await recordCard('frozen', { duration: 2.2 });
  expect(clip.frames).toBe(1);
  expect((await probe(clip.video)).seconds).toBeCloseTo(2.2, 2);
  const times = await frameTimes(clip.video);
  expect(Math.max(...gaps(times))).toBeLessThan(0.5 + 1e-4);
  expect(times.length).toBeLessThan(8);
});

test('a busy screen has every distinct frame, at 42 dB or more', async () => {
  const clip = await recordCard('busy', { duration: 0.3, keepCapture: true });
  expect((await probe(clip.capture)).video).toMatchObject({ width: 640, height: 480, pix_fmt: 'gbrp' });
  expect(clip.frames).toBeGreaterThan(16);
  expect((await frameTimes(clip.video)).length).toBeGreaterThanOrEqual(clip.frames);
  expect((await psnrSpread(clip.video, clip.capture, { step: 7 })).lowest).toBeGreaterThan(42);
  expect(readdirSync(dirname(clip.video)).sort()).toEqual(['clip.mp4', 'lossless.mkv']);
});

test('a cut that is known late has its frames at their times', async () => {
  let calls = 0;
  const cut = () => ({ from: ++calls > 40 ? 0.3 : null, to: null });
  const clip = await recordCard('stars', { duration: 0.6, cut });
  const whole = await recordCard('stars', { duration: 0.6, video: null, keepCapture: true });
  expect(await frameTimes(clip.video)).toEqual(
    Array.from({ length: 18 }, (_, at) => expect.closeTo(at * FRAME, 4)),
  );
  expect(await psnr(clip.video, whole.capture, { from: 0.3 })).toBeGreaterThan(42);
});

test('a change of video mode still gives one whole clip', async () => {
  const { video } = await recordCard('mode-change 1', { duration: 1.4, cue: { delay: 900 } });
  const { video: stream, seconds } = await probe(video);
  expect([stream.width, stream.height, seconds]).toEqual([1280, 960, expect.closeTo(1.4, 2)]);
  expect(Math.min(...gaps(await frameTimes(video)))).toBeGreaterThan(FRAME - 1e-4);
  const frames = await decodeFrames(video, { fps: 3 });
  expect(frames[2].at(20, 400)[2]).toBeGreaterThan(100);
  expect(frames[4].at(20, 400)[2]).toBeLessThan(100);
});
