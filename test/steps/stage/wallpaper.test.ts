import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { openPicker } from '../../../src/pipeline/pick.js';
import { stageWithoutExtensions } from '../../../src/pipeline/stage.js';
import { Archive } from '../../../src/steps/archive/archive.js';
import { restage } from '../../../src/steps/stage/stage.js';
import { bitmapOf } from '../../../src/steps/stage/wallpaper.js';
import { Drive } from '../../../src/windows/drive.js';
import { checkout, logged, sandbox, scratch, testApp, testContext } from '../../support/sandbox.js';

const THEMES = '.local/share/dotscr/themes';
const SCREEN = { width: 640, height: 480, colours: 256 };
const [ORANGE, BLUE, GREY] = [0xff8000, 0x0040c0, 0xc0c0c0];

/** A BMP with these rows of pixels, which are stored as they are given. */
function bmp({ width, height, bits, header = 40, compression = 0, palette = Buffer.of() }, pixels) {
  const head = Buffer.alloc(14 + header);
  head.write('BM');
  const start = head.length + palette.length;
  const fields = { 2: start + pixels.length, 10: start, 14: header, 18: width, 22: height, 30: compression };
  for (const [at, value] of Object.entries({ ...fields, 26: 1 + (bits << 16), 46: palette.length / 4 }))
    head.writeInt32LE(value, Number(at));
  return Buffer.concat([head, palette, pixels]);
}

/** Orange above blue, in 24 or 32 bits. The width must be a multiple of 4. */
function twoTone(width, height, bits, header) {
  const half = (colour) =>
    Buffer.alloc((width * Math.abs(height) * bits) / 16, colour.slice(0, bits / 4), 'hex');
  const halves = [half('c0400000'), half('0080ff00')];
  return bmp({ width, height, bits, header }, Buffer.concat(height < 0 ? halves.reverse() : halves));
}

async function encoded(input, ...options) {
  const args = ['-v', 'error', '-f', 'bmp_pipe', '-i', '-', ...options, '-'];
  return (await execa('ffmpeg', args, { input, encoding: 'buffer', stripFinalNewline: false })).stdout;
}

/** Reads a bitmap as Windows 3.1 does, and fails on any other. `top` and `bottom` are colours at its left edge. */
function shown(bytes) {
  const [start, header, width, height, compression] = [10, 14, 18, 22, 30].map((at) => bytes.readInt32LE(at));
  expect([header, bytes.readUInt16LE(28), compression]).toEqual([40, 8, 0]);
  const colour = (row) => bytes.readUIntLE(54 + 4 * bytes[start + row * Math.ceil(width / 4) * 4], 3);
  return { width, height, top: colour(height - 1), bottom: colour(0) };
}

async function convert(picture, screen = SCREEN) {
  const box = sandbox();
  return bitmapOf(box.write('any name %d', picture), screen, box.config().paths, testContext());
}

const RLE = { width: 8, height: 2, bits: 8, compression: 1, palette: Buffer.from('c04000000080ff00', 'hex') };

it.each([
  ['a 24-bit BMP with a V5 header', () => twoTone(8, 2, 24, 124)],
  ['a top-down 32-bit BMP', () => twoTone(8, -2, 32)],
  ['an RLE file', () => bmp(RLE, Buffer.of(8, 0, 0, 0, 8, 1, 0, 1))],
  ['a GIF', () => encoded(bmp(RLE, Buffer.of(8, 0, 0, 0, 8, 1, 0, 1)), '-f', 'gif')],
])('%s keeps its size and its very colours', async (_, make) => {
  expect(shown(await convert(await make()))).toEqual({ width: 8, height: 2, top: ORANGE, bottom: BLUE });
});

it('shows grey through a transparent PNG', async () => {
  const clear = 'format=rgba,lutrgb=a=0';
  const png = await encoded(twoTone(8, 2, 24), '-vf', clear, '-c:v', 'png', '-f', 'image2pipe');
  expect(shown(await convert(png))).toMatchObject({ top: GREY, bottom: GREY });
});

it("shrinks a JPEG to fit the screen, in that screen's colours", async () => {
  const jpeg = await encoded(twoTone(1280, 240, 24), '-f', 'mjpeg');
  const { top, ...rest } = shown(await convert(jpeg, { ...SCREEN, colours: 16 }));
  expect(rest).toMatchObject({ width: 640, height: 120 });
  expect([0xff0000, 0xffff00, 0x808000]).toContain(top);
});

it('stages a picture of any name, converts it only once, and names a file that it skips', async () => {
  const box = sandbox();
  box.write(`${THEMES}/Blå himmel.png`, twoTone(800, 600, 24));
  box.write(`${THEMES}/photo.webp`, 'RIFF');
  box.write(`${THEMES}/Thumbs.db`, 'litter');
  const args = ['stage', '--unit=SSSTARS', '--set=Wallpaper=blå himmel.png', '--json'];
  const first = await box.dotscr(args);
  expect(logged(first)).toEqual([expect.stringMatching(/^Skipped .*photo.webp: it is not a BMP/)]);
  const again = await box.dotscr(args, { DOTSCR_PATHS_FFMPEG: '/bin/false' });
  for (const { stdout } of [first, again]) {
    const drive = new Drive(join(JSON.parse(stdout).dir, 'c'));
    const desktop = (key) => drive.ini('WINDOWS/WIN.INI').get('Desktop', key);
    expect([desktop('Wallpaper'), desktop('TileWallPaper')]).toEqual(['DOTSCR.BMP', '0']);
    const bitmap = drive.read('WINDOWS/DOTSCR.BMP');
    expect(shown(bitmap)).toEqual({ width: 640, height: 480, top: ORANGE, bottom: BLUE });
  }
});

async function stager(box) {
  const app = testApp(box.config());
  const archive = new Archive(app.config.paths.archive, app.context);
  const picked = (await openPicker({ unit: 'SSSTARS', seed: 1 }, archive, app)).pick();
  const stageWith = ({ seed = 1, ...job }) =>
    stageWithoutExtensions({ picked: { ...picked, seed }, dir: scratch(), dryRun: true, ...job }, app);
  return { app, picked, stageWith };
}

const wallpaperIn = ({ dir }) => {
  const drive = new Drive(join(dir, 'c'));
  return drive.read(`WINDOWS/${drive.ini('WINDOWS/WIN.INI').get('Desktop', 'Wallpaper')}`);
};

it("uses an owner's picture that has the name of one of ours", async () => {
  const box = sandbox();
  const own = readFileSync(join(checkout, 'themes/basket.bmp'));
  box.write(`${THEMES}/Seaside.bmp`, own);
  const { stageWith } = await stager(box);
  expect(wallpaperIn(await stageWith({ settings: { Wallpaper: 'Seaside.bmp (2)' } }))).toEqual(own);
});

it('goes without a damaged picture that the seed chose, and refuses one that was asked for', async () => {
  const box = sandbox();
  for (let i = 0; i < 40; i++) box.write(`${THEMES}/cut${i}.png`, Buffer.from('\x89PNG\r\n', 'latin1'));
  const { app, stageWith } = await stager(box);
  await expect(stageWith({ settings: { wallpaper: 'cut0.png' } })).rejects.toThrow(/cut0.png.*damaged/);

  const warning = () => app.lines.find((line) => line.startsWith('warn'));
  let staged;
  for (let seed = 0; seed < 20 && !warning(); seed++) staged = await stageWith({ seed });
  expect(warning()).toMatch(/cut\d+.png.*This run has no wallpaper/);
  expect(staged.recipe.theme.wallpaper).toBe('(None)');
});

it('replays a run with the wallpaper that it had: as stored, or unconverted for a run of 0.1', async () => {
  const box = sandbox();
  const picture = twoTone(8, 2, 24);
  const file = box.write(`${THEMES}/old.bmp`, picture);
  const { app, picked, stageWith } = await stager(box);
  const today = await stageWith({ settings: { Wallpaper: 'old.bmp' } });
  const old = await stageWith({ recipe: { ...today.recipe, engine: undefined } });
  expect([shown(wallpaperIn(today)).top, wallpaperIn(old)]).toEqual([ORANGE, picture]);

  rmSync(file);
  for (const run of [today, old]) {
    const again = await restage({ ...run, dir: scratch(), zips: [picked.image.main] }, app.context);
    expect(wallpaperIn(again)).toEqual(wallpaperIn(run));
  }
});
