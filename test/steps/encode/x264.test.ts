import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ensureEmulator } from '../../../src/emulator/ensure.js';
import { ensureX264 } from '../../../src/emulator/x264-build.js';
import { everyRow } from '../../../src/steps/encode/canvas.js';
import { doubledPainter, plainPainter } from '../../../src/steps/encode/painters.js';
import { packTiles } from '../../../src/steps/encode/tiles.js';
import { maxPictureBytes } from '../../../src/steps/encode/x264.js';
import { seededRandom } from '../../../src/system/random.js';
import { videoProblems } from '../../stand-ins/x-video.js';
import { psnr } from '../../support/measures.js';
import { sandbox, scratch, testContext } from '../../support/sandbox.js';
import { recordCard } from '../../support/test-cards.js';
import { frameTimes } from '../../support/video.js';

const { signal } = testContext();

/** Paints random runs of pixels, has the program encode them, and gives its file and what each frame should show. */
async function encodeScribbles(painterFor, size, { frames, runs, limit, grey, every = 1 }) {
  const random = seededRandom(18, 'tiles');
  const painter = painterFor(size);
  const pixels = new Uint32Array(size.width * size.height);
  const [input, wanted] = [[], []];
  for (let number = 0; number < frames; number++) {
    const changes = Array.from({ length: random.integer(0, runs) }, () => {
      const [row, column] = [random.integer(0, size.height - 1), random.integer(0, size.width - 1)];
      const length = random.integer(1, size.width - column);
      for (let x = column; x < column + length; x++)
        pixels[row * size.width + x] = grey ? random.integer(0, 255) * 0x010101 : random.integer(0, 0xffffff);
      return [row, column, length];
    });
    const spans = number === 0 ? everyRow(size) : Uint16Array.from(changes.flat());
    painter.paint({ pixels, palette: null, spans });
    input.push(packTiles(painter, number * every, spans));
    wanted.push(Buffer.from(painter.bytes));
  }
  return { output: await encode(input, painter, limit), wanted };
}

async function encode(input, { width, height }, limit, options = []) {
  const { path } = await ensureX264(sandbox().config().paths.cache, signal);
  const output = join(scratch(), 'picture');
  const args = [output, width, height, ...limit, 'keyint=40', 'threads=2', 'cabac=1', 'psy=0', ...options];
  execFileSync(path, args.map(String), { input: Buffer.concat(input) });
  return output;
}

function decode(output) {
  const raw = '-fps_mode passthrough -pix_fmt nv12 -f rawvideo -'.split(' ');
  return execFileSync('ffmpeg', ['-v', 'error', '-i', output, ...raw], { maxBuffer: 1e8 });
}

test.each([
  ['doubled', doubledPainter, { width: 48, height: 32 }],
  ['ragged', plainPainter, { width: 72, height: 38 }],
])('random changes to a %s picture all reach the video', async (_, painterFor, size) => {
  const { output, wanted } = await encodeScribbles(painterFor, size, {
    frames: 200,
    runs: 3,
    limit: [13, 1e9, 1, 0],
  });
  const decoded = decode(output);
  const all = Buffer.concat(wanted);
  expect(decoded).toHaveLength(all.length);
  expect(all.reduce((most, value, at) => Math.max(most, Math.abs(value - decoded[at])), 0)).toBeLessThan(20);
});

/** Each frame's PSNR for grey noise. It is of Y, Cb and Cr, in which 46 dB are 43 in RGB. */
async function qualityOfNoise(scene) {
  const noise = { runs: 200, limit: [11, 1e9, 1, 0], grey: true, ...scene };
  const { output, wanted } = await encodeScribbles(doubledPainter, { width: 128, height: 96 }, noise);
  const decoded = decode(output);
  return wanted.map((frame, number) => {
    const error = frame.reduce(
      (sum, value, at) => sum + (value - decoded[number * frame.length + at]) ** 2,
      0,
    );
    return 10 * Math.log10((255 ** 2 * frame.length) / error);
  });
}

test('a clip that has grown large gives up the quality that nobody can see, and no more', async () => {
  const decibels = await qualityOfNoise({ frames: 240 });
  expect(decibels[30]).toBeGreaterThan(49);
  expect(decibels.at(-1)).toBeLessThan(47.5);
  expect(Math.min(...decibels)).toBeGreaterThan(45);
});

test('a large clip whose frames stay on screen keeps its quality', async () => {
  expect(Math.min(...(await qualityOfNoise({ frames: 240, runs: 400, every: 16 })))).toBeGreaterThan(49);
});

/** The bytes of the frames after the first, in which a square of noise moves over other noise. */
async function bytesOfSprite(screen, every, options) {
  const random = seededRandom(18, 'sprite');
  const size = { width: screen, height: screen };
  const noise = Uint32Array.from({ length: screen ** 2 }, () => random.integer(0, 0xffffff));
  const painter = doubledPainter(size);
  const input = Array.from({ length: 16 }, (_, step) => {
    const pixels = noise.slice();
    for (let row = 0; row < 20; row++)
      pixels.set(noise.subarray(row * 20, row * 20 + 20), (row + 2) * screen + step);
    painter.paint({ pixels, palette: null, spans: everyRow(size) });
    return packTiles(painter, step * every, everyRow(size));
  });
  const stream = readFileSync(await encode(input, painter, [18, 1e9, 1, 0], ['me=umh', ...options]));
  return stream.length - stream.indexOf('\0\0\x01A');
}

test.each([
  ['a small part of the screen changes', true, 160, 1],
  ['much of it changes seldom', true, 40, 10],
  ['much of it changes in every frame', false, 40, 1],
])('where %s, partitions save bytes: %s', async (_, saves, screen, every) => {
  const without = await bytesOfSprite(screen, every, []);
  const bytes = await bytesOfSprite(screen, every, ['partitions=p8x8,p4x4']);
  if (saves) expect(bytes).toBeLessThan(0.7 * without);
  else expect(bytes).toBe(without);
});

test('a picture that is too large at the coarsest quantiser loses frames, but not its last', async () => {
  const [free, reserve, perSecond] = [2000, 20_000, 3000];
  const scene = { frames: 600, runs: 60, limit: [18, free, reserve, perSecond] };
  const { output } = await encodeScribbles(doubledPainter, { width: 48, height: 32 }, scene);
  const times = await frameTimes(output);
  expect(times.length).toBeLessThan(500);
  expect(times.at(-1)).toBeCloseTo(599 / 60, 3);
  expect(readFileSync(output).length).toBeLessThan(1.15 * (free + reserve + 10 * perSecond));
});

test('the exhaustive search for a clip at the size limit gives one stream that an MP4 can hold', async () => {
  const scene = { frames: 400, runs: 2, limit: [18, 20_000, 300_000, 5000] };
  const { output, wanted } = await encodeScribbles(doubledPainter, { width: 128, height: 160 }, scene);
  const stream = readFileSync(output, 'latin1');
  // x264 writes its options into the stream whenever it starts.
  expect(new Set(stream.match(/\bme=\w+ subme=\d|trellis=\d/g))).toEqual(
    new Set(['me=dia subme=0', 'me=esa subme=6', 'trellis=0', 'trellis=1']),
  );
  const parameterSets = stream.split('\0\0\x01').filter((unit) => /^[gh]/.test(unit));
  expect(new Set(parameterSets.map((unit) => unit.replace(/\0+$/, ''))).size).toBe(2);
  expect(await frameTimes(output)).toHaveLength(wanted.length);
});

test("the size limit leaves room for sound and an index in Bluesky's 100 MB", () => {
  expect(maxPictureBytes(140) + 140 * (128_000 / 8 + 60 * 20)).toBeLessThan(100e6);
});

test('a program that no longer runs, as after an upgrade of libx264, is built again', async () => {
  const cache = scratch();
  const { path } = await ensureX264(cache, signal);
  writeFileSync(path, '#!/bin/sh\nexit 127\n');
  expect(await ensureX264(cache, signal)).toEqual({ path });
  expect(readFileSync(path, 'latin1')).toContain('libx264');
});

test("with the owner's own DOSBox and no libx264 headers, FFmpeg makes the clip and doctor says why", async () => {
  const box = sandbox();
  chmodSync(box.write('bin/g++', '#!/bin/sh\necho "fatal error: x264.h: No such file" >&2; exit 1\n'), 0o755);
  const env = {
    PATH: `${box.home}/bin:${process.env.PATH}`,
    DOTSCR_PATHS_DOSBOX: await ensureEmulator(box.config().paths, testContext()),
    DOTSCR_PATHS_CACHE: join(box.home, 'cache'),
    DOTSCR_RECORD_ENCODER: 'x264',
  };
  const args = 'run --unit SSSTARS --seed 1 --duration 1 --no-post --keep-capture exact.mkv'.split(' ');
  const { video } = await box.json(args, env);
  expect(videoProblems(readFileSync(video))).toEqual([]);
  expect(await psnr(video, join(box.home, 'exact.mkv'))).toBeGreaterThan(42);
  expect(await box.json(['doctor'], env)).toContainEqual({
    name: 'ffmpeg',
    status: 'warn',
    detail: expect.stringMatching(/x264\.h: No such file.*libx264-dev/),
  });
});

test('a recording that waits for its cut gives the same frames as one that does not', async () => {
  let calls = 0;
  const cut = () => ({ from: ++calls > 30 ? 0.2 : null, to: null });
  const late = await recordCard('stars', { duration: 1, cut });
  const whole = await recordCard('stars', { duration: 1, video: null, keepCapture: true });
  expect(await psnr(late.video, whole.capture, { from: 0.2 })).toBeGreaterThan(42);
});
