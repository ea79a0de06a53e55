import { expect, test } from 'vitest';
import { realPayloads } from '../support/sandbox.js';
import { countPixels, decodeSound, frameAt, loudness, probe } from '../support/video.js';
import { lit, near, pixelsOf, record } from './demo-clips.js';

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
