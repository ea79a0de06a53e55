import { expect, test } from 'vitest';
import { countPixels, decodeSound, loudness } from '../support/video.js';
import { lit, near, pixelsOf, record } from './demo-clips.js';

const reddish = (red, green, blue) => red > 128 && green < 64 && blue < 64;
const greenish = (red, green, blue) => green > 128 && red < 64 && blue < 64;

/** The share of the first frame's light that has not moved away in the second. */
function stillness([before, after]) {
  const [earlier, later] = [pixelsOf(before, lit), pixelsOf(after, lit)];
  return [...earlier].filter((pixel) => later.has(pixel)).length / earlier.size;
}

function boundsOf(frame, test) {
  const pixels = [...pixelsOf(frame, test)];
  const [top, bottom] = [pixels[0], pixels.at(-1)].map((pixel) => Math.floor(pixel / frame.width));
  const left = pixels.reduce((least, pixel) => Math.min(least, pixel % frame.width), Infinity);
  return { left, middle: (top + bottom) / 2, height: bottom - top + 1 };
}

test('Flying Windows honours Density and WarpSpeed', async () => {
  const calm = await record('SSFLYWIN', { Density: 15, WarpSpeed: 0 });
  const wild = await record('SSFLYWIN', { Density: 150, WarpSpeed: 10 });
  expect(countPixels(calm.frames[0], lit)).toBeGreaterThan(500);
  expect(countPixels(wild.frames[0], lit)).toBeGreaterThan(4 * countPixels(calm.frames[0], lit));
  expect(stillness(calm.frames)).toBeLessThan(0.9);
  expect(stillness(calm.frames)).toBeGreaterThan(2 * stillness(wild.frames));
});

test('Mystify honours its polygons, lines and colours, and Clear Screen', async () => {
  const polygon = (n, lines, colour) => ({
    [`Active${n}`]: 'On',
    [`Lines${n}`]: lines,
    [`WalkRandom${n}`]: 'Two',
    [`StartColor${n}`]: colour,
    [`EndColor${n}`]: colour,
  });
  const frameOf = async (settings) => (await record('SSMYST', settings, { count: 1 })).frames[0];
  const one = await frameOf({ 'Clear Screen': 'On', ...polygon(1, 2, 'Red'), Active2: 'Off' });
  const two = await frameOf({ 'Clear Screen': 'On', ...polygon(1, 12, 'Lime'), ...polygon(2, 5, 'Red') });
  const over = await frameOf({ 'Clear Screen': 'Off', Scheme: 'Glacier', Wallpaper: 'None' });

  expect(countPixels(one, reddish)).toBeGreaterThan(500);
  expect(countPixels(one, reddish)).toBeGreaterThan(0.95 * countPixels(one, lit));
  // The same polygon, from the same seed, with six times the lines.
  expect(countPixels(two, greenish) / countPixels(one, reddish)).toBeGreaterThan(4);
  expect(countPixels(two, greenish) / countPixels(one, reddish)).toBeLessThan(8);
  expect(countPixels(two, reddish)).toBeGreaterThan(1000);
  expect(countPixels(two, lit)).toBeLessThan(0.2 * 640 * 480);
  expect(countPixels(over, lit)).toBeGreaterThan(0.6 * 640 * 480);
});

test('Marquee honours its colours, size, speed, position and underline', async () => {
  const plain = { Text: 'H H H H H H', Font: 'Demo Block', Bold: 'Off', Italic: 'Off', Strikeout: 'Off' };
  const [yellow, black] = [near([255, 255, 0]), near([0, 0, 0])];
  const small = await record('SSMARQUE', {
    ...plain,
    ...{
      BackgroundColor: 'Navy',
      TextColor: 'Yellow',
      Size: 24,
      Speed: 6,
      Position: 'Centered',
      Underline: 'Off',
    },
  });
  const large = await record('SSMARQUE', {
    ...plain,
    ...{
      BackgroundColor: 'Lime',
      TextColor: 'Black',
      Size: 72,
      Speed: 15,
      Position: 'Random',
      Underline: 'On',
    },
  });
  const [slow, fast] = [
    small.frames.map((f) => boundsOf(f, yellow)),
    large.frames.map((f) => boundsOf(f, black)),
  ];
  const emptyColumns = (frame, ink, { left }) =>
    640 - left - new Set([...pixelsOf(frame, ink)].map((pixel) => pixel % 640)).size;

  expect(countPixels(small.frames[0], near([0, 0, 128]))).toBeGreaterThan(0.9 * 640 * 480);
  expect(countPixels(large.frames[0], near([0, 255, 0]))).toBeGreaterThan(0.9 * 640 * 480);
  expect(fast[0].height / slow[0].height).toBeGreaterThan(2.7);
  // Speed is thirds of a pixel a frame, and 24 frames lie between the first and the last.
  expect(Math.abs(slow[0].left - slow[2].left - 6 * 8)).toBeLessThanOrEqual(2);
  expect(Math.abs(fast[0].left - fast[2].left - 15 * 8)).toBeLessThanOrEqual(5);
  expect(Math.abs(slow[0].middle - 240)).toBeLessThan(6);
  expect(Math.abs(fast[0].middle - 240)).toBeGreaterThan(20);
  expect(emptyColumns(small.frames[0], yellow, slow[0])).toBeGreaterThan(20);
  expect(emptyColumns(large.frames[0], black, fast[0])).toBe(0);
});

test("Marimba's scale changes its notes, and not how loud they are", async () => {
  const play = async (Scale) =>
    decodeSound((await record('MARIMBA', { Balls: 15, Tempo: 10, Scale }, { seconds: 1, count: 0 })).video);
  const [major, blues] = [await play('Major'), await play('Blues')];
  expect(loudness(blues) / loudness(major)).toBeCloseTo(1, 0);
  expect(loudness(major.map((sample, index) => sample - blues[index]))).toBeGreaterThan(loudness(major) / 2);
});
