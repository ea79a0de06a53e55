import { existsSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Paths } from '../../config/config.js';
import { findProgram, runChild } from '../../system/child.js';
import { readRange } from '../../system/containers/members.js';
import type { Context } from '../../system/context.js';
import { Failure, HostFailure, messageOf } from '../../system/errors.js';
import { replaceBy } from '../../system/replace-file.js';
import type { ScreenMode } from '../../windows/drivers.js';
import { hashFile } from '../../windows/image.js';

/** FFmpeg's decoder for a picture, by its first bytes. An RLE file is a compressed BMP. */
const DECODERS = { BM: 'bmp', '\x89PNG': 'png', '\xff\xd8\xff': 'mjpeg', GIF8: 'gif' };
/** Windows keeps 20 of the 256 colours for itself. */
const MAX_COLOURS = 236;
/** The fixed palette of a screen with 16 colours, repeated to the 256 entries that FFmpeg expects. */
const VGA_PALETTE = Buffer.alloc(
  256 * 3,
  '000000800000008000808000000080800080008080808080c0c0c0ff000000ff00ffff000000ffff00ff00ffffffffff',
  'hex',
);
const MAX_PIXELS = 70_000_000;
/** Part of the name of each converted file. Raise it when the conversion changes. */
const CONVERSION_VERSION = 1;
/** Offsets in a BMP file, with `end` the length of the headers that Windows 3.1 can read. */
const BMP = { pixelsAt: 10, headerSize: 14, width: 18, height: 22, bits: 28, compression: 30, end: 54 };

export class UnusablePicture extends Failure {}

/** Undefined for a file that is not a BMP, RLE, PNG, JPEG or GIF picture, whatever its name. */
export function decoderFor(file: string): string | undefined {
  const start = readRange(file, 0, 4).toString('latin1');
  return Object.entries(DECODERS).find(([magic]) => start.startsWith(magic))?.[1];
}

/** A small picture is tiled, and one that is wider than half the usual screen is centred. */
export function isTile(bitmap: Buffer): boolean {
  return bitmap.length < BMP.height || bitmap.readUInt16LE(BMP.width) <= 320;
}

/** A picture as a bitmap that Windows 3.1 shows quickly. A conversion is cached, so later runs get the same bytes. */
export async function bitmapOf(
  file: string,
  screen: ScreenMode,
  paths: Pick<Paths, 'data' | 'ffmpeg'>,
  { log, signal }: Context,
): Promise<Buffer> {
  if (isPlainBitmap(file, screen)) return readFileSync(file);
  const name = `${await hashFile(file)}-${screen.width}x${screen.height}x${screen.colours}-${CONVERSION_VERSION}.bmp`;
  // In a container the cache folder is read-only.
  const cached = join(paths.data, 'cache', 'wallpapers', name);
  if (existsSync(cached)) return readFileSync(cached);

  const bitmap = await convert(file, screen, paths.ffmpeg, signal);
  try {
    mkdirSync(dirname(cached), { recursive: true });
    await replaceBy(cached, (draft) => writeFile(draft, bitmap, { flush: true }));
  } catch (error) {
    log.debug(`The converted wallpaper was not cached: ${messageOf(error)}`);
  }
  return bitmap;
}

/** Whether a file is a whole, uncompressed, bottom-up BMP of up to 256 colours that fits the screen. */
function isPlainBitmap(file: string, screen: ScreenMode): boolean {
  const header = readRange(file, 0, BMP.end);
  if (header.length < BMP.end || decoderFor(file) !== 'bmp') return false;
  // A top-down picture has a negative height, which is too large when it is read without its sign.
  const [width, height] = [header.readUInt32LE(BMP.width), header.readUInt32LE(BMP.height)];
  const bits = header.readUInt16LE(BMP.bits);
  const rowBytes = Math.ceil((width * bits) / 32) * 4;
  return (
    header.readUInt32LE(BMP.headerSize) === BMP.end - BMP.headerSize &&
    header.readUInt32LE(BMP.compression) === 0 &&
    [1, 4, 8].includes(bits) &&
    width * height > 0 &&
    width <= screen.width &&
    height <= screen.height &&
    header.readUInt32LE(BMP.pixelsAt) + rowBytes * height <= statSync(file).size
  );
}

async function convert(
  file: string,
  screen: ScreenMode,
  ffmpeg: string,
  signal: AbortSignal,
): Promise<Buffer> {
  const program = findProgram(ffmpeg);
  if (!program)
    throw new HostFailure(
      `Converting the wallpaper ${file} needs FFmpeg, but there is no program "${ffmpeg}".`,
    );
  const args = [
    // `-cpuflags 0` turns SIMD off, so that the result is the same on every machine.
    ...'-hide_banner -nostdin -loglevel error -cpuflags 0 -f image2 -pattern_type none'.split(' '),
    ...['-max_pixels', `${MAX_PIXELS}`, '-codec:v', decoderFor(file) ?? 'bmp', '-i', `file:${file}`],
    ...'-f rawvideo -pixel_format rgb24 -video_size 16x16 -i pipe:0'.split(' '),
    ...['-filter_complex', filtersFor(screen), ...'-frames:v 1 -codec:v bmp -f image2pipe pipe:1'.split(' ')],
  ];
  const chunks: Buffer[] = [];
  const onData = (chunk: Buffer): void => void chunks.push(chunk);
  const end = await runChild(program, args, { signal, minutes: 2, input: VGA_PALETTE, onData });
  if (end.ok && chunks.length > 0) return Buffer.concat(chunks);
  throw new UnusablePicture(
    `FFmpeg could not convert the wallpaper ${file} (${end.how}). ` +
      `It may be damaged, or have over ${MAX_PIXELS / 1e6} million pixels.`,
  );
}

/** Shrinks the first input to fit, lays it on grey, and dithers it. The second input is `VGA_PALETTE`. */
function filtersFor({ width, height, colours }: ScreenMode): string {
  const side = (name: string): string => `'max(1,round(${name}*min(1,min(${width}/iw,${height}/ih))))'`;
  return [
    `[0]scale=${side('iw')}:${side('ih')}:flags=lanczos+full_chroma_int+accurate_rnd,format=rgba,split[top][copy]`,
    '[copy]lutrgb=192:192:192:255[grey]',
    '[grey][top]overlay=format=rgb[flat]',
    colours === 16
      ? '[flat][1]paletteuse'
      : `[flat]split[a][b];[b]palettegen=max_colors=${MAX_COLOURS}:reserve_transparent=0[best];[a][best]paletteuse`,
  ].join(';');
}
