import { execaSync } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { doubledPainter, plainPainter } from '../../../src/steps/encode/painters.js';
import { BitWriter } from '../../../src/steps/encode/sparse/bits.js';
import { Changes } from '../../../src/steps/encode/sparse/changes.js';
import { SparseCoder, TooBusy } from '../../../src/steps/encode/sparse/coder.js';
import { parameterSets } from '../../../src/steps/encode/sparse/headers.js';
import { SliceCoder } from '../../../src/steps/encode/sparse/slice.js';
import { seededRandom } from '../../../src/system/random.js';

const SIZE = { width: 64, height: 48 };
const PLENTY = { perSecond: 1e9, burst: 1e9 };

test.each([
  ['doubled', doubledPainter],
  ['plain', plainPainter],
])('FFmpeg decodes %s pictures with exactly the error that the coder reckons with', (name, painterFor) => {
  const random = seededRandom(1, name);
  const painter = painterFor(SIZE);
  const changes = new Changes(painter.bytes, painter);
  const slices = new SliceCoder(painter.bytes, painter);
  const pixels = new Uint32Array(SIZE.width * SIZE.height);
  const stream = [parameterSets(painter)];
  const frames = [];
  for (let number = 0; number < 1500; number++) {
    const spans = scribble(pixels, random, number === 0);
    painter.paint({ pixels, palette: null, spans });
    changes.note(spans, painter.width / SIZE.width);
    stream.push(slices.code(number % 300, number / 300, random.integer(0, 2), changes.masks));
    changes.masks.fill(0);
    frames.push({ wanted: painter.bytes.slice(), error: slices.error });
  }
  const decoded = decode(stream);
  expect(decoded).toHaveLength(frames.length * painter.bytes.length);
  frames.forEach(({ wanted, error }, number) => {
    const found = errorOf(decoded.subarray(number * wanted.length), wanted);
    expect(found, `frame ${number}`).toBeCloseTo(error, 6);
    expect(found).toBeLessThan(20);
  });
});

test('it refines the quantiser until the error is small, and has a key frame every ten seconds', () => {
  const random = seededRandom(2, 'coder');
  const painter = doubledPainter(SIZE);
  const coder = new SparseCoder(painter, SIZE, PLENTY);
  const pixels = new Uint32Array(SIZE.width * SIZE.height);
  const packets = Array.from({ length: 50 }, (_, index) => {
    const picture = { pixels, palette: null, spans: scribble(pixels, random, index === 0) };
    painter.paint(picture);
    coder.note(picture);
    return coder.code(index * 30);
  });
  const last = decode([coder.parameters, ...packets.map(({ bytes }) => bytes)]).subarray(
    -painter.bytes.length,
  );
  expect(errorOf(last, painter.bytes)).toBeLessThan(0.3);
  expect(packets.map(({ key }) => (key ? 'K' : '.')).join('')).toMatch(/^(K\.{0,19})+$/);
});

test('it gives up beyond its allowance', () => {
  const coder = new SparseCoder(doubledPainter(SIZE), SIZE, { ...PLENTY, burst: 10 });
  expect(() => coder.code(0)).toThrow(TooBusy);
});

test('bits that were taken back leave no trace, and no unit holds a start code', () => {
  const fields = fc.array(
    fc
      .integer({ min: 1, max: 24 })
      .chain((count) => fc.tuple(fc.oneof(fc.nat(1), fc.nat(2 ** count - 1)), fc.constant(count))),
  );
  fc.assert(
    fc.property(fields, fields, fields, (before, mistake, after) => {
      const bits = new BitWriter(1000);
      for (const field of before) bits.put(...field);
      const { position } = bits;
      for (const field of mistake) bits.put(...field);
      bits.position = position;
      for (const field of after) bits.put(...field);
      const unit = bits.finish().subarray(4).toString('latin1');
      for (const code of ['\0\0\0', '\0\0\x01', '\0\0\x02']) expect(unit).not.toContain(code);
      const binary = (value, count) => value.toString(2).padStart(count, '0');
      const found = [...unit.replaceAll('\0\0\x03', '\0\0')].map((byte) => binary(byte.charCodeAt(0), 8));
      expect(found.join('').replace(/10*$/, '')).toBe(
        [...before, ...after].map((field) => binary(...field)).join(''),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

/** Fills a rectangle with a colour, a dither, or noise of some strength, and gives its spans. */
function scribble(pixels, random, whole) {
  const [x, y] = whole ? [0, 0] : [random.integer(0, SIZE.width - 1), random.integer(0, SIZE.height - 1)];
  const across = whole ? SIZE.width : random.integer(1, SIZE.width - x);
  const down = whole ? SIZE.height : random.integer(1, SIZE.height - y);
  const pure = () => [0, 0xffffff, 0xff, 0xffff00, 0xff0000, 0xffff][random.integer(0, 5)];
  const [one, other] = [pure(), random.integer(0, 1) ? pure() : random.integer(0, 0xffffff)];
  const noise = 0x010101 * (2 ** random.integer(1, 8) - 1);
  const kinds = [
    () => one,
    (at) => (at % 3 ? one : other),
    pure,
    () => other ^ (random.integer(0, 0xffffff) & noise),
  ];
  const colourAt = kinds[random.integer(0, 3)];
  const spans = [];
  for (let row = y; row < y + down; row++) {
    spans.push(row, x, across);
    for (let at = row * SIZE.width + x, end = at + across; at < end; at++) pixels[at] = colourAt(at);
  }
  return Uint16Array.from(spans);
}

function decode(units) {
  const input = [
    '-v',
    'warning',
    '-err_detect',
    '+explode+aggressive',
    '-threads',
    '1',
    '-f',
    'h264',
    '-i',
    '-',
  ];
  const output = ['-fps_mode', 'passthrough', '-pix_fmt', 'nv12', '-f', 'rawvideo', '-'];
  const options = { input: Buffer.concat(units), encoding: 'buffer', stripFinalNewline: false };
  const { stdout, stderr } = execaSync('ffmpeg', [...input, ...output], options);
  expect(Buffer.from(stderr).toString()).not.toContain('[h264');
  return stdout;
}

/** Between two NV12 pictures, weighted as `SliceCoder.error` is. */
function errorOf(found, wanted) {
  const lumas = wanted.length / 1.5;
  let sum = 0;
  for (let at = 0; at < wanted.length; at++)
    sum += (found[at] - wanted[at]) ** 2 * (at < lumas ? 1.36 : at % 2 ? 4.68 : 6);
  return sum / lumas;
}
