import { availableParallelism } from 'node:os';
import { type Child, startChild } from '../../system/child.js';
import type { Size } from './canvas.js';
import { type FfmpegOptions, startFfmpeg, STANDARD_OUTPUT } from './ffmpeg.js';
import type { RawPicture } from './painters.js';
import { tilePacker } from './tiles.js';

/** X's limit on resolution, which is the lowest of the networks' fixed limits. */
const MAX_SIZE: Size = { width: 1280, height: 1024 };

/**
 * FFmpeg cannot adjust x264's quantiser as our program does. At this fixed value, even moving noise has a PSNR of 42
 * dB.
 */
const FIXED_QP = 14;

/** Frames from one key frame to the next. X allows 512. */
export const KEY_INTERVAL = 480;

/** x264's options for both clips and copies. */
export const X264_OPTIONS = [
  // 1280x960 at 60 frames a second needs this level. x264 would judge a variable rate by its mean.
  'level=4.2',
  // By default, x264 treats a flash or a change of palette as a new scene, and spends a key frame on it.
  'scenecut=0',
  // Sprites move by whole pixels, and often far. A wide motion search finds them, which cuts a clip to a quarter of
  // the size.
  ...['me=umh', 'merange=32'],
  ...['sar=1/1', 'colorprim=bt709', 'transfer=iec61966-2-1', 'colormatrix=bt709', 'fullrange=off'],
];

/** Added to the preset `ultrafast`. */
const CLIP_OPTIONS = [
  ...X264_OPTIONS,
  `keyint=${KEY_INTERVAL}`,
  ...['cabac=1', '8x8dct=1', 'psy=0'],
  // A sprite's edge runs through macroblocks, so a motion vector for each 8x8 quarter makes its clip a fifth smaller.
  // With smaller parts, x264 breaks the level's limit of 16 motion vectors in two macroblocks.
  'partitions=p8x8',
  // A chroma sample colours four pixels, so its errors weigh more.
  'chroma-qp-offset=-6',
  // A delimiter before each frame tells us where the one before has ended.
  'aud=1',
  `threads=${Math.min(availableParallelism(), 4)}`,
];

/** Enough to keep x264 busy while the emulator has a slow moment, and the other way round. */
const QUEUE_BYTES = 4 << 20;

/** x264 in a process, which writes raw H.264 to its channel. */
export interface X264 {
  name: 'FFmpeg' | 'x264';
  child: Child;
  /** Builds the process's input for one frame. See `FrameWriter.write`. */
  pack(changes: Uint16Array[]): Uint8Array;
  /** How much input may wait to be written. */
  queueBytes: number;
}

/** Whether a screen of this size is doubled in its clip. */
export function isDoubled({ width, height }: Size): boolean {
  return width * 2 <= MAX_SIZE.width && height * 2 <= MAX_SIZE.height;
}

/** x264's options that limit a stream to `burst` bytes, plus `perSecond` bytes for each second. */
export function rateLimit(burst: number, perSecond: number): string[] {
  // The two maximums below are the limits of H.264 level 4.2.
  const kilobits = (bytes: number, max: number): number =>
    Math.max(1, Math.min(max, Math.floor(bytes / 125)));
  return [
    `vbv-bufsize=${kilobits(burst, 78_125)}`,
    `vbv-maxrate=${kilobits(perSecond, 62_500)}`,
    'vbv-init=1',
  ];
}

/** x264 behind our own program, patches/x264/encode.cpp. */
export function startOwnX264(program: string, picture: RawPicture, { signal }: FfmpegOptions): X264 {
  const args = [picture.width, picture.height, ...CLIP_OPTIONS].map(String);
  return {
    name: 'x264',
    child: startChild(program, args, { input: true, channel: 1, signal }),
    pack: tilePacker(picture, QUEUE_BYTES),
    queueBytes: QUEUE_BYTES,
  };
}

/** x264 inside FFmpeg, which gets whole frames and is slower. */
export function startFfmpegX264(
  { width, height, bytes }: RawPicture,
  { ffmpeg, signal }: FfmpegOptions,
): X264 {
  const conversion = {
    input: 'pipe:0',
    inputOptions: `-f rawvideo -pix_fmt nv12 -s ${width}x${height} -framerate 60 -probesize 32`.split(' '),
    videoCodec: 'libx264',
    options: ['-preset', 'ultrafast', '-qp', String(FIXED_QP), '-x264-params', CLIP_OPTIONS.join(':')],
    format: 'h264',
    output: STANDARD_OUTPUT,
  };
  const shown = new Uint8Array(bytes.length);
  return {
    name: 'FFmpeg',
    child: startFfmpeg(ffmpeg, conversion, { input: true, channel: 1, signal }),
    pack(changes) {
      if (changes.length > 0) shown.set(bytes);
      return shown;
    },
    queueBytes: 0,
  };
}
