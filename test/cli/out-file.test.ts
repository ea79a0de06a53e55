import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cardSandbox } from '../steps/check/cards.js';
import { sandbox } from '../support/sandbox.js';
import { decodeFrames, decodeSound, loudness, probe } from '../support/video.js';

const MARIMBA =
  'run --unit MARIMBA --seed 1 --duration 0.6 --set Balls=15 --set Tempo=10 --set Wallpaper=None'.split(' ');

/** The mean difference of two pictures' channels, from 0 to 255. */
function difference(a, b) {
  let sum = 0;
  for (let at = 0; at < a.rgb.length; at++) sum += Math.abs(a.rgb[at] - b.rgb[at]);
  return sum / a.rgb.length;
}

/** The copy's pictures at 0 and 0.4 s are the clip's at those moments, and so unlike each other. */
async function expectSamePictures(copy, clip) {
  // A WebM's pictures start 7 ms late, to wait for Opus.
  const options = { select: 'setpts=PTS-STARTPTS,fps=25,select=not(mod(n\\,10))', count: 2 };
  const [first, last] = await decodeFrames(clip, options);
  const [early, late] = await decodeFrames(copy, options);
  expect(difference(early, first)).toBeLessThan(3);
  expect(difference(late, last)).toBeLessThan(3);
  expect(difference(late, last)).toBeLessThan(difference(late, first) / 2);
}

test('--out writes a looping GIF of the screen, whatever is in its name', async () => {
  const box = sandbox();
  const out = box.write('my clips/-100%d: a.GIF', 'an earlier one');
  const { video } = await box.json([...MARIMBA, '--out', out]);
  // The tests' own FFmpeg commands would read that name as a pattern.
  const gif = box.write('plain.gif', readFileSync(out));

  const { video: stream, seconds } = await probe(gif);
  expect(stream).toMatchObject({ codec_name: 'gif', width: 640, height: 480 });
  expect(seconds).toBeCloseTo(0.6, 1);
  expect(stream.nb_frames).toBe('15');
  expect(readFileSync(gif).includes('NETSCAPE2.0\x03\x01\0\0')).toBe(true);
  await expectSamePictures(gif, video);
  expect(readdirSync(join(box.home, 'my clips'))).toHaveLength(1);
});

test('--out writes a WebM with the same pictures and sound', async () => {
  const box = sandbox();
  const { video } = await box.json([...MARIMBA, '--out', 'a.webm']);
  const webm = join(box.home, 'a.webm');

  const found = await probe(webm);
  expect(found).toMatchObject({
    video: { codec_name: 'vp9', color_space: 'bt709' },
    audio: { codec_name: 'opus' },
  });
  expect(found.seconds).toBeCloseTo(0.6, 1);
  await expectSamePictures(webm, video);
  const [copy, original] = [await decodeSound(webm), await decodeSound(video)];
  for (let start = 0; start < 24_000; start += 6000) {
    const [a, b] = [copy, original].map((sound) => loudness(sound.subarray(start, start + 6000)));
    expect(Math.abs(a - b)).toBeLessThan(0.1 * b + 0.002);
  }
  expect(loudness(copy)).toBeGreaterThan(0.01);
});

test.each([
  ['a.avi', 'Expected a name that ends in .mp4 or .gif or .webm or .png'],
  ['absent/a.gif', 'does not exist or cannot be written'],
  ['folder.webm', 'It is a folder'],
])('--out %s is refused before recording', async (name, message) => {
  const box = sandbox();
  mkdirSync(join(box.home, 'folder.webm'));
  const { exitCode, stderr } = await box.dotscr([...MARIMBA, '--out', name]);
  expect([exitCode, stderr, existsSync(box.data)]).toEqual([2, expect.stringContaining(message), false]);
});

test.each([
  ['--out', 'mine.mp4'],
  ['--keep-capture', 'mine.mkv'],
])('the file of %s is replaced only by a finished one', async (flag, name) => {
  const box = await cardSandbox({ Black: 'black', Stars: 'stars' });
  const file = box.write(`clips/${name}`, 'an earlier one');
  const record = (module) => box.dotscr(['run', '--module', module, '--duration', '0.5', flag, file]);

  expect((await record('Black')).exitCode).toBe(1);
  expect(readFileSync(file, 'utf8')).toBe('an earlier one');
  expect((await record('Stars')).exitCode).toBe(0);
  expect((await probe(file)).video.codec_name).toBe('h264');
  expect(readdirSync(join(box.home, 'clips'))).toEqual([name]);
});
