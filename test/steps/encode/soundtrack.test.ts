import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { Screen } from '../../../src/emulator/screen.js';
import { ClipEncoder } from '../../../src/steps/encode/clip-encoder.js';
import { ffmpegOptions } from '../../../src/steps/encode/ffmpeg.js';
import { soundLevel } from '../../support/measures.js';
import { sandbox, scratch, testContext } from '../../support/sandbox.js';
import { recordCard } from '../../support/test-cards.js';
import { decodeSound, probe } from '../../support/video.js';

/** A one-second clip with this sound. `wave` gives each sample, from -1 to 1. */
async function clipWith(wave) {
  const video = join(scratch(), 'clip.mp4');
  const settings = { output: video, constantRate: false, filters: [], x264: undefined };
  const encoder = new ClipEncoder(settings, ffmpegOptions(sandbox().config(), testContext().signal));
  await encoder.frame(
    Object.assign(new Screen(), { width: 640, height: 480, pixels: new Uint32Array(640 * 480) }),
  );
  const samples = Int16Array.from({ length: 88_200 }, (_, at) => 32_767 * wave(at >> 1));
  for (let at = 0; at < 4; at++) encoder.sound(Buffer.from(samples.buffer, at * 44_100, 44_100));
  await encoder.finish(1);
  expect(readdirSync(dirname(video))).toEqual(['clip.mp4']);
  return video;
}

const sine = (at) => Math.sin((at * 2 * Math.PI * 997) / 44_100);

test('a square wave at full scale is turned down to just under -16 LUFS', async () => {
  const { lufs, peak } = await soundLevel(await clipWith((at) => Math.sign(sine(at))));
  expect(lufs).toBeLessThanOrEqual(-16);
  expect(lufs).toBeGreaterThan(-18);
  expect(peak).toBeLessThan(0);
});

test('a click at full scale is not loud, but is kept from clipping', async () => {
  const { peak } = await soundLevel(
    await clipWith((at) => (at > 20_000 && at < 20_060 ? Math.sign(sine(at)) : 0)),
  );
  expect(peak).toBeLessThan(0);
  expect(peak).toBeGreaterThan(-6);
});

test('a quiet tone stays as quiet as it was', async () => {
  expect((await soundLevel(await clipWith((at) => sine(at) / 100))).lufs).toBeCloseTo(-40, 0);
});

test('a sound after a silence is at its time', async () => {
  const clip = await clipWith((at) => (at >= 26_460 ? sine(at) / 10 : 0));
  const start = (await decodeSound(clip)).findIndex((sample) => Math.abs(sample) > 0.05) / 44_100;
  // The sound is delayed by a frame and a half.
  expect(start).toBeCloseTo(0.625, 2);
  expect(Number((await probe(clip)).audio.duration)).toBeCloseTo(1, 2);
});

test('noise that nobody can hear is no sound track', async () => {
  expect((await probe(await clipWith((at) => sine(at) / 10_000))).audio).toBeUndefined();
});

test('a saver that declares sound and makes none has no sound track', async () => {
  expect(
    (await probe((await recordCard('stars', { duration: 0.5, sound: true })).video)).audio,
  ).toBeUndefined();
});
