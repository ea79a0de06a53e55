import { expect, test } from 'vitest';
import { realPayloads, sandbox } from '../support/sandbox.js';
import { countPixels, decodeFrames, decodeSound, frameAt, loudness, probe } from '../support/video.js';

const lit = (...rgb) => Math.max(...rgb) > 64;
const near =
  (colour) =>
  (...rgb) =>
    rgb.every((value, i) => Math.abs(value - colour[i]) < 24);
const reddish = (red, green, blue) => red > 128 && green < 64 && blue < 64;
const greenish = (red, green, blue) => green > 128 && red < 64 && blue < 64;

/** Records a unit, and decodes `count` frames, a fifth of a second apart. */
async function record(unit, settings, { seconds = 0.5, count = 3, flags = [] } = {}) {
  const sets = Object.entries(settings).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
  const run = ['run', '--unit', unit, '--seed', '5', '--duration', `${seconds}`, ...sets, ...flags];
  const { video, image } = await sandbox().json(run);
  return { video, image, frames: count ? await decodeFrames(video, { fps: 5, count }) : [] };
}

/** The indexes of the pixels that pass `test`. */
function pixelsOf({ rgb }, test) {
  const found = new Set();
  for (let at = 0; at < rgb.length; at += 3) if (test(rgb[at], rgb[at + 1], rgb[at + 2])) found.add(at / 3);
  return found;
}

/** How many separate patches of light there are. */
function countShapes(frame) {
  const unseen = pixelsOf(frame, lit);
  const around = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => dy * frame.width + dx));
  let shapes = 0;
  for (const first of unseen) {
    shapes++;
    const patch = [first];
    for (const pixel of patch)
      for (const step of around) if (unseen.delete(pixel + step)) patch.push(pixel + step);
  }
  return shapes;
}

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

test('Density is the number of stars, and the stars are silent', async () => {
  for (const Density of [20, 200]) {
    const { frames, video, image } = await record('SSSTARS', { Density, WarpSpeed: 5 });
    for (const stars of frames.map(countShapes)) {
      expect(stars).toBeGreaterThanOrEqual(Density * 0.9);
      expect(stars).toBeLessThanOrEqual(Density);
    }
    expect([image, frames.length, (await probe(video)).audio]).toEqual(['demo', 3, undefined]);
  }
});

test.skipIf(!realPayloads)('Density is the number of stars on real Windows', async ({ annotate }) => {
  for (const Density of [20, 100, 200]) {
    const options = { seconds: 3, count: 0, flags: ['--payloads', realPayloads] };
    const { video, image } = await record('SSSTARS', { Density, WarpSpeed: 5 }, options);
    const stars = countShapes(await frameAt(video, 2.9));
    await annotate(`Density ${Density}: ${stars} stars`);
    expect(image).toBe('windows');
    expect(stars).toBeGreaterThanOrEqual(Density * 0.75);
    expect(stars).toBeLessThanOrEqual(Density * 1.05);
  }
});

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

test('the scheme, the pattern and the wallpaper each change the desktop', async () => {
  const desktop = async (Scheme, Pattern, Wallpaper) =>
    (await record('MARIMBA', { Scheme, Pattern, Wallpaper, Balls: 5 }, { count: 1 })).frames[0];
  /** The share of the strip at the left edge, which no window or ball covers, that has this colour. */
  const share = (frame, colour) => {
    const strip = Array.from({ length: 64 * 64 }, (_, i) => frame.at(i % 64, Math.floor(i / 64)));
    return strip.filter((rgb) => near(colour)(...rgb)).length / strip.length;
  };
  const plain = await desktop('Lighthouse', '(None)', 'None');
  const bricks = await desktop('Lemonade', 'Brickwork', 'None');
  const papered = await desktop('Lighthouse', '(None)', 'PICNIC.BMP');

  expect(share(plain, [0, 64, 128])).toBe(1);
  // Brickwork sets 22 of its 64 bits, and Lemonade's background is the brighter of the two colours.
  const mortar = Array.from({ length: 64 }, (_, i) => bricks.at(i % 8, i >> 3)).filter(
    ([, green]) => green < 160,
  );
  expect([mortar.length, share(bricks, [0, 64, 128])]).toEqual([22, 0]);
  expect(share(papered, [0, 64, 128])).toBe(0);
  const redTitleBars = [plain, bricks].map((frame) => countPixels(frame, near([192, 0, 0])) > 10_000);
  expect(redTitleBars).toEqual([true, false]);
});

test('Marimba is heard, in notes that ring and fade', async () => {
  const { video } = await record('MARIMBA', { Balls: 5, Tempo: 10 }, { seconds: 1, count: 0 });
  const sound = await decodeSound(video);
  const tenths = Array.from({ length: 9 }, (_, i) => loudness(sound.subarray(i * 4410, (i + 1) * 4410)));
  expect(sound.length / 44100).toBeCloseTo(1, 1);
  expect(Math.max(...tenths)).toBeGreaterThan(0.02);
  expect(Math.max(...tenths)).toBeGreaterThan(3 * Math.min(...tenths));
  expect(sound.every((sample) => Math.abs(sample) < 0.99)).toBe(true);
});

test("Marimba's scale changes its notes, and not how loud they are", async () => {
  const play = async (Scale) =>
    decodeSound((await record('MARIMBA', { Balls: 15, Tempo: 10, Scale }, { seconds: 1, count: 0 })).video);
  const [major, blues] = [await play('Major'), await play('Blues')];
  expect(loudness(blues) / loudness(major)).toBeCloseTo(1, 0);
  expect(loudness(major.map((sample, index) => sample - blues[index]))).toBeGreaterThan(loudness(major) / 2);
});
