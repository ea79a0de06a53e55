import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { doubledPainter, plainPainter } from '../../../src/steps/encode/painters.js';
import { tilePacker } from '../../../src/steps/encode/tiles.js';
import { seededRandom } from '../../../src/system/random.js';
import { decibels, decodePictures, encodePictures, fillWithNoise } from './pictures.js';

test.each([
  ['doubled', doubledPainter, { width: 48, height: 32 }],
  ['ragged', plainPainter, { width: 72, height: 38 }],
])('random changes to a %s picture all reach the video', async (_, painterFor, size) => {
  const random = seededRandom(18, 'tiles');
  const scribble = (pixels, number) => {
    const [row, column] = [random.integer(0, size.height - 1), random.integer(0, size.width - 1)];
    const length = random.integer(1, size.width - column);
    fillWithNoise(pixels.subarray(row * size.width + column).subarray(0, length), number);
    return Uint16Array.of(row, column, length);
  };
  const encoded = await encodePictures(size, 200, scribble, { painterFor });
  const [decoded, wanted] = [decodePictures(encoded), encoded.wanted].map((frames) => Buffer.concat(frames));
  expect(decoded).toHaveLength(wanted.length);
  expect(wanted.reduce((most, value, at) => Math.max(most, Math.abs(value - decoded[at])), 0)).toBeLessThan(
    60,
  );
});

test('packed frames stay whole for as long as they may be queued', () => {
  const painter = plainPainter({ width: 64, height: 48 });
  const random = seededRandom(29, 'ring');
  const pack = tilePacker(painter, 8000);
  const queue = [];
  for (let number = 0; number < 300; number++) {
    painter.bytes.fill(number);
    const rows = [0, 16, 32].slice(random.integer(0, 3));
    const packed = pack([Uint16Array.from(rows.flatMap((row) => [row, 0, random.integer(1, 64)]))]);
    queue.push({ packed, copy: Buffer.from(packed) });
    expect(queue.every(({ packed, copy }) => copy.equals(packed))).toBe(true);
    while (queue.reduce((sum, { copy }) => sum + copy.length, 0) > 8000) queue.shift();
  }
});

test('the quantiser gives up only quality that nobody can see, and a sudden change stays sharp', async () => {
  const size = { width: 64, height: 64 };
  const draw = (pixels, number) =>
    fillWithNoise(pixels.subarray(0, number < 150 ? 64 * 8 : undefined), number);
  const encoded = await encodePictures(size, 220, draw);
  const quality = decodePictures(encoded).map((frame, number) => decibels(frame, encoded.wanted[number]));
  expect(quality[0]).toBeGreaterThan(49);
  expect(quality[149]).toBeLessThan(44.5);
  expect(Math.min(...quality.slice(0, 150))).toBeGreaterThan(42);
  expect(Math.min(...quality.slice(150))).toBeGreaterThan(38);
  expect(Math.min(...quality.slice(180))).toBeGreaterThan(42);
});

test('a stream has no parts of a macroblock under 8x8', async () => {
  const { output } = await encodePictures({ width: 16, height: 16 }, 1, fillWithNoise, { own: false });
  // x264 writes its options into the stream. 0x10 stands for quarters, and 0x20 for parts with more vectors than the level allows.
  const [, partitions] = /analyse=\w+:(\w+)/.exec(readFileSync(output, 'latin1'));
  expect(Number(partitions) & 0x30).toBe(0x10);
});

test.each([true, false])('there is a key frame every 480 frames (our program: %s)', async (own) => {
  const { output } = await encodePictures({ width: 16, height: 16 }, 970, () => {}, { own });
  expect(await keyFrames(output)).toEqual([0, 480, 960]);
});

async function keyFrames(file) {
  const query = ['-v', 'error', '-show_entries', 'frame=key_frame', '-of', 'default=nw=1:nk=1', file];
  return (await execa('ffprobe', query)).stdout
    .split('\n')
    .flatMap((key, index) => (key === '1' ? index : []));
}
