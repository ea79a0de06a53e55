import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { containerIn } from '../../../src/system/containers/formats.js';
import { expand, packedHeader } from '../../../src/system/containers/expand.js';
import { withInput } from '../../../src/tools/import/input.js';
import { arjOf, bytes, cabOf, kwajOf, lzhOf, rarOf, szddOf } from '../../support/archives.js';
import { floppyOf, hardDiskOf, isoOf, rawCdOf, sevenZipOf, vhdOf } from '../../support/disks.js';
import { sandbox, testContext } from '../../support/sandbox.js';
import { zipOf } from '../../support/zips.js';
import { rawZip } from '../../tools/import/fixtures.js';

const FILES = { 'A.TXT': 'first', 'EMPTY.TXT': '', 'SUB/B.TXT': 'second '.repeat(200) };
/** It has the magic numbers in its code, as a real one has. */
const STUB = bytes('MZ', 'x'.repeat(900), '-lh5-\0Rar!\x1a\x07\0MSCF\0\0\0\0\x60\xea', 'y'.repeat(900));

/** The text files at every level of these inputs, and the messages about what was left out. */
function opened(inputs, names = Object.keys(inputs)) {
  const box = sandbox();
  for (const [name, content] of Object.entries(inputs)) box.write(name, content);
  const paths = names.map((name) => join(box.home, name));
  return withInput(paths, testContext().signal, async ({ sources, problems }) => {
    const files = {};
    for (const { path, read } of sources.flatMap(({ unpacked }) => unpacked))
      if (path.endsWith('.TXT')) files[path] = (await read()).toString();
    return { files, problems: problems.map(({ error }) => error.message) };
  });
}

describe('a container is known by its content', () => {
  const selfExtracting = (write) => async (files) => bytes(STUB, await write(files));
  const archives = { zip: zipOf, '7z': sevenZipOf, RAR: rarOf, LZH: lzhOf, ARJ: arjOf, CAB: cabOf };
  it.each([
    ...Object.entries(archives),
    ...Object.entries(archives).map(([name, write]) => [`self-extracting ${name}`, selfExtracting(write)]),
    ['compressed RAR', (files) => rarOf(files, { compressed: true })],
    ['zip with LZMA', (files) => sevenZipOf(files, '-tzip', '-mm=LZMA')],
    ['tar in gzip', (files) => gzipSync(sevenZipOf(files, '-ttar'))],
    ['tar in bzip2', (files) => sevenZipOf({ a: sevenZipOf(files, '-ttar') }, '-tbzip2')],
    ['floppy in xz', (files) => sevenZipOf({ a: floppyOf(files) }, '-txz')],
    ['ISO', isoOf],
    ['CD with raw sectors', rawCdOf],
    ['floppy', floppyOf],
    ['floppy without its free space', (files) => floppyOf(files).subarray(0, 20_480)],
    ['floppy without the signature', (files) => floppyOf(files).fill(0, 510, 512)],
    ['floppy without the NOP after its jump', (files) => floppyOf(files).fill(0x14, 2, 3)],
    ['floppy with an empty boot sector', (files) => floppyOf(files).fill(0, 0, 512)],
    [
      'small floppy in a larger image',
      (files) => Buffer.concat([floppyOf(files, ['-f', '180']).fill(0, 0, 512)], 360 * 1024),
    ],
    ['hard disk', hardDiskOf],
    ['hard disk with two partitions', ({ 'A.TXT': a, ...rest }) => hardDiskOf({ 'A.TXT': a }, rest)],
    ['fixed VHD', (files) => vhdOf(hardDiskOf(files))],
    ['dynamic VHD', (files) => vhdOf(hardDiskOf({}, files), { dynamic: true })],
    [
      'nest of six',
      async (files) =>
        sevenZipOf({ x: await zipOf({ x: isoOf({ x: floppyOf({ x: lzhOf({ x: cabOf(files) }) }) }) }) }),
    ],
  ])('%s', async (_, write) => {
    expect(await opened({ '-what [is] *this.doc': await write(FILES) })).toEqual({
      files: FILES,
      problems: [],
    });
  });

  it('and a program with magic numbers in its code is none', () => {
    expect(containerIn(STUB)).toBeUndefined();
  });

  it('whatever bytes follow a magic number', () => {
    const starts = fc.constantFrom(
      'MZ',
      '\x60\xea',
      'MZ\x60\xea',
      'xx-lh',
      'MZRar!\x1a\x07\x01\0',
      "KWAJ\x88\xf0'\xd1",
    );
    const holds = (start, rest) => {
      const head = bytes(start, Buffer.from(rest));
      expect(() => [containerIn(head), packedHeader(head)]).not.toThrow();
    };
    fc.assert(fc.property(starts, fc.uint8Array({ maxLength: 80, size: 'max' }), holds), {
      seed: 5,
      numRuns: 500,
    });
  });
});

it('reads names in code page 437', async () => {
  const lzh = lzhOf({ '\x8eAL.TXT': 'a' });
  expect((await opened({ a: lzh, b: floppyOf({ 'É.TXT': 'b' }) })).files).toEqual({
    'ÄAL.TXT': 'a',
    'É.TXT': 'b',
  });
});

describe('a set of CAB files', () => {
  const volumes = [
    cabOf({ 'A.TXT': 'a' }, { next: 'Two.cab' }),
    cabOf({ 'B.TXT': 'b' }, { index: 1, previous: 'One.cab', next: 'Three.cab' }),
    cabOf({ 'C.TXT': 'c' }, { index: 2, previous: 'TWO.cab' }),
  ];
  const named = (...names) => Object.fromEntries(names.map((name, i) => [name, volumes[i]]));
  const capitals = named('set/ONE.CAB', 'set/TWO.CAB', 'set/THREE.CAB');

  it.each([
    ['in capitals', capitals, ['set']],
    ['in lower case', named('one.cab', 'two.cab', 'three.cab')],
    ['from one of its volumes', capitals, ['set/TWO.CAB']],
    ['with a folder for each disk', named('set/1/one.cab', 'set/2/two.cab', 'set/3/three.cab'), ['set']],
    ['in another archive', { 'set.lzh': lzhOf(capitals) }],
  ])('is opened once, %s', async (_, inputs, names = Object.keys(inputs)) => {
    const box = sandbox();
    for (const [name, content] of Object.entries(inputs)) box.write(name, content);
    const paths = names.map((name) => join(box.home, name));
    const texts = await withInput(paths, testContext().signal, ({ sources }) => {
      const files = sources.flatMap(({ members }) => members).filter(({ path }) => path.endsWith('.TXT'));
      return Promise.all(files.map(async ({ read }) => String(await read())));
    });
    expect(texts).toEqual(['a', 'b', 'c']);
  });

  it('names the volume that is missing', async () => {
    await expect(opened(named('one.cab', 'two.cab'))).rejects.toThrow('"Three.cab" is missing');
  });
});

describe('a packed file', () => {
  it("gets its name from the package's file list, even a packed one, before any guess", async () => {
    const box = sandbox();
    const disk = lzhOf({
      'SETUP.LST': '[Files]\r\n\tsetup.in_ = setup.inf\r\n',
      'SETUP.IN_': szddOf('"pal" = 1,bin\\Pal.wnd,,,\r\n1,song.mix\r\n1,main.c\r\n1,main.cpp'),
      ...Object.fromEntries(['PAL.WN_', 'SONG.MI_', 'MAIN.C_', 'TUNE.MI_'].map((name) => [name, szddOf('')])),
    });
    const names = await withInput([box.write('disk.lzh', disk)], testContext().signal, async ({ sources }) =>
      sources[1].unpacked.map(({ path }) => path),
    );
    expect(names).toEqual(['SETUP.LST', 'SETUP.INF', 'PAL.WND', 'SONG.MIX', 'MAIN.C', 'TUNE.MID']);
  });

  it('gets its name from its header, or by a guess, and never a path', async () => {
    const inputs = {
      'a.tx_': szddOf('a', 't'),
      'b.tx$': szddOf('b'),
      'c.__': kwajOf('c', { ending: 'TXT' }),
      'd.txt': kwajOf('d', { sized: false, method: 2 }),
      'e.tx_': kwajOf('e', { ending: '/../E.TXT' }),
    };
    expect((await opened(inputs)).files).toEqual({ 'A.TXT': 'a', 'B.TXT': 'b', 'C.TXT': 'c', 'D.TXT': 'd' });
  });

  it('comes back whole by every method, and never in part', () => {
    const writers = [szddOf, ...[0, 1, 2, 3, 4].map((method) => (data) => kwajOf(data, { method }))];
    const contents = fc.uint8Array({ minLength: 40, maxLength: 6000, max: 3, size: 'max' }).map(Buffer.from);
    const holds = (write, data) => {
      const file = write(data);
      expect(expand(file, packedHeader(file), 0).equals(data)).toBe(true);
      expect(expand(file.subarray(0, -6), packedHeader(file), 0)).toBeUndefined();
    };
    fc.assert(fc.property(fc.constantFrom(...writers), contents, holds), { seed: 5, numRuns: 60 });
  });
});

describe('bad input gets one message that names it', () => {
  const flipped = (buffer, text) => buffer.fill('!', buffer.indexOf(text), buffer.indexOf(text) + 1);
  const firstVolume = () => rarOf({ 'A.TXT': 'fir' }, { flags: 0x111, fileFlags: 2 });
  it.each([
    ['a.7z', () => sevenZipOf(FILES).subarray(0, 90), /a.7z: it is truncated/],
    ['a.lzh', () => lzhOf(FILES).subarray(0, 300), /a.lzh: it is truncated/],
    [
      'a.lzh',
      () => lzhOf(FILES, { method: '-lh7-', system: ' ' }),
      /a.lzh: it was packed by LHark, .* not supported/,
    ],
    ['a.arj', () => flipped(arjOf(FILES), 'first'), /a.arj: "A.TXT" in it is damaged/],
    ['a.rar', () => rarOf(FILES).subarray(0, 900), /a.rar: it is damaged/],
    ['a.rar', () => rarOf(FILES, { compressed: true }).fill(1, 1200, 1210), /a.rar: it is damaged/],
    ['a.7z', () => sevenZipOf(FILES, '-psecret'), /a.7z: ".*TXT" is encrypted/],
    ['a.7z', () => sevenZipOf(FILES, '-psecret', '-mhe'), /a.7z: it is encrypted/],
    ['a.part1.rar', firstVolume, /one part of a set, and .* "A.TXT" is missing/],
    ['a.rar', () => rarOf(FILES, { fileFlags: 4 }), /"A.TXT" is encrypted/],
    ['a.img', () => floppyOf(FILES).subarray(0, 7000), /a.img: .*damaged/],
    ['a.img', () => Buffer.alloc(368_640), /a.img: it is a damaged or copy-protected disk/],
    ['a.dsk', () => bytes('TD\0', 'x'.repeat(99)), /a.dsk: .*copy-protected disks; convert it/],
    ['a.zip', () => '<html>', /a.zip: it is damaged, or not what its name says/],
    ['a.tx_', () => kwajOf('first'.repeat(9)).subarray(0, -4), /"a.tx_" is damaged/],
    ['a.lzh', () => lzhOf({ '../../A.TXT': '' }), /a.lzh: the entry .* points outside/],
  ])('%s (%#)', async (name, write, message) => {
    await expect(opened({ [name]: write() })).rejects.toMatchObject({
      exitCode: 1,
      message: expect.stringMatching(message),
    });
  });

  it('and is only left out if it lies inside another', async () => {
    const outer = lzhOf({ ...FILES, 'OLD/X.7Z': sevenZipOf(FILES).subarray(0, 90) });
    expect(await opened({ 'a.lzh': outer })).toEqual({
      files: FILES,
      problems: [expect.stringMatching(/a.lzh\/OLD.X.7Z: it is truncated/)],
    });
  });
});

describe('the limits hold across all levels', () => {
  const nest = (depth, width, content) =>
    depth === 0
      ? content
      : lzhOf(
          Object.fromEntries(
            Array.from({ length: width }, (_, i) => [`N${i}`, nest(depth - 1, width, content)]),
          ),
        );
  const empties = (count) => rawZip(Array.from({ length: count }, (_, i) => ({ name: `${i}` })));
  it.each([
    ['depth', () => nest(9, 1, 'innermost'), /deeper than the limit of 8/],
    ['containers', () => nest(1, 1001, empties(1)), /limit of 1000 containers/],
    ['entries', () => nest(1, 3, empties(7000)), /limit of 20000 entries/],
    ['bytes', () => nest(2, 3, rawZip([{ name: 'A', method: 8, size: 120 << 20 }])), /limit of 1024 MiB/],
    [
      'large files',
      () => nest(1, 1, rawZip(['A', 'B'].map((name) => ({ name, method: 8, size: 3e9 })))),
      /limit of 4096 MiB/,
    ],
  ])('%s', async (_, write, message) => {
    await expect(opened({ bomb: write() })).rejects.toThrow(message);
  });
});

it('reads a disk image that is too large for memory where it lies, and names a missing reader', async () => {
  const box = sandbox();
  const disk = box.write('pc.img', hardDiskOf(FILES));
  truncateSync(disk, 5 * 2 ** 30);
  const names = await withInput([disk], testContext().signal, async ({ sources }) =>
    sources[1].members.map(({ path }) => path),
  );
  expect([names.includes('SUB/B.TXT'), statSync(disk).size]).toEqual([true, 5 * 2 ** 30]);

  const { exitCode, stderr } = await box.dotscr(['import', disk], { PATH: '/nonexistent' });
  expect([exitCode, stderr, readdirSync(box.tmp)]).toEqual([
    1,
    expect.stringMatching(/apt-get install 7zip/),
    [],
  ]);
});
