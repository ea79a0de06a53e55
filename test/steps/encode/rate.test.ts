import { statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RateLimiter } from '../../../src/steps/encode/rate-limiter.js';
import { MIN_SECONDS, overheadBytes, SOUND_KILOBITS } from '../../../src/steps/encode/size.js';
import { frameTimes } from '../../support/video.js';
import { decibels, decodePictures, encodePictures, fillWithNoise } from './pictures.js';

const gapsOf = (numbers) => numbers.slice(1).map((number, index) => number - numbers[index]);

/** The frames that are kept of 18 s, and their bytes, when each size is known only `lag` frames later. */
function simulate(sizeOf, lag) {
  const limiter = new RateLimiter();
  const kept = [];
  for (let number = 0; number < MIN_SECONDS * 60; number++) {
    if (!limiter.admit(number)) continue;
    const coded = kept[kept.push(number) - 1 - lag];
    if (coded !== undefined) limiter.coded(coded, sizeOf(coded), coded > 0);
  }
  return { kept, bytes: kept.reduce((sum, number) => sum + sizeOf(number), 0) };
}

test('18 s of any saver fit in 40 MB, and its frames are left out evenly', () => {
  const holds = fc.property(fc.integer({ min: 35e3, max: 500e3 }), fc.nat(6), (size, lag) => {
    const { kept, bytes } = simulate((number) => size * (1 + 0.1 * Math.sin(number)), lag);
    expect(bytes).toBeGreaterThan(35e6);
    expect(bytes + overheadBytes(kept.length, MIN_SECONDS, SOUND_KILOBITS)).toBeLessThan(40e6);
    const gaps = gapsOf(kept.filter((number) => number > 360));
    expect(Math.max(...gapsOf(gaps).map(Math.abs))).toBeLessThanOrEqual(2);
  });
  fc.assert(holds, { seed: 29 });
});

test('a saver within the rate loses no frame, even to a large one now and then', () => {
  expect(simulate((number) => (number % 120 ? 25e3 : 600e3), 3).kept).toHaveLength(MIN_SECONDS * 60);
});

describe.each([
  ['our program', true],
  ['FFmpeg', false],
])('noise, with x264 fed by %s,', (_, own) => {
  const size = { width: 192, height: 144 };

  test('loses frames, and the rest are sharp and at their times', async () => {
    const encoded = await encodePictures(size, 60, fillWithNoise, { own });
    const numbers = (await frameTimes(encoded.output)).map((time) => Math.round(time * 60));
    expect(numbers.length).toBeLessThan(50);
    expect(numbers.at(-1)).toBe(59);
    expect(statSync(encoded.output).size).toBeLessThan(2e6 + 2.5e6);
    // The last frame only sets the length, and may be a repeat.
    const frames = decodePictures(encoded).slice(0, -1);
    const quality = frames.map((frame, index) => decibels(frame, encoded.wanted[numbers[index]]));
    expect(Math.min(...quality)).toBeGreaterThan(41);
  });

  test('ends with the last frame that fits', async () => {
    const { output, fullAt } = await encodePictures(size, 20, fillWithNoise, { own, maxBytes: 700e3 });
    expect(await frameTimes(output)).toHaveLength(fullAt);
    const { size: bytes } = statSync(output);
    expect(bytes).toBeLessThan(700e3);
    expect(bytes + bytes / fullAt).toBeGreaterThan(690e3);
  });
});

test('at a constant rate, a frame that is left out repeats the one before', async () => {
  const encoded = await encodePictures({ width: 192, height: 144 }, 50, fillWithNoise, {
    constantRate: true,
  });
  const frames = decodePictures(encoded);
  expect(frames).toHaveLength(50);
  const isNew = frames.map((frame, number) => decibels(frame, encoded.wanted[number]) > 41);
  expect(isNew).toContain(false);
  isNew.forEach(
    (fresh, number) => fresh || expect(decibels(frames[number], frames[number - 1])).toBeGreaterThan(41),
  );
});
