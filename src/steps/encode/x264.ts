import { availableParallelism } from 'node:os';
import { FRAME_RATE } from '../../emulator/frame.js';
import { startChild } from '../../system/child.js';
import type { Size } from './canvas.js';
import { ffmpegTarget, type Target } from './encoder.js';
import { FRAME_TIMES } from './ffmpeg.js';
import { doubledPainter, type Painter, plainPainter } from './painters.js';
import { packTiles } from './tiles.js';

/** X's limit, which is the tightest that is fixed. */
const MAX_SIZE: Size = { width: 1280, height: 1024 };

/** x264's quantiser, until our program raises it for a large clip. Even moving noise then has a PSNR of 42 dB. */
const QP = 18;

/**
 * The size limit, in bytes. A picture may take `free`, and `perSecond` for each second so far, at full quality. Going
 * into the `reserve` beyond that costs quality. With its sound and index, a clip of 140 s stays under 100 MB.
 */
const LIMIT = { free: 3e6, reserve: 6e6, perSecond: 630e3 };

/** Frames from one key frame to the next. X allows 512. */
export const KEY_INTERVAL = 480;

/** For every video that is posted. */
export const X264_OPTIONS = [
  // Left to itself, x264 takes a flash or a change of palette for a new scene, and pays for a key frame.
  'scenecut=0',
  // Sprites move by whole pixels, and often far. Finding them makes a clip a quarter of the size.
  ...['me=umh', 'merange=32'],
  ...['sar=1/1', 'colorprim=bt709', 'transfer=bt709', 'colormatrix=bt709', 'fullrange=off'],
];

/** Added to the preset `ultrafast`. */
const CLIP_OPTIONS = [
  ...X264_OPTIONS,
  `keyint=${KEY_INTERVAL}`,
  ...['cabac=1', '8x8dct=1', 'psy=0'],
  // A sprite's edge runs through macroblocks. Motion for their parts makes such a clip a third smaller.
  'partitions=p8x8,p4x4',
  // A chroma sample colours four pixels, so its errors weigh more.
  'chroma-qp-offset=-6',
  `threads=${Math.min(availableParallelism(), 4)}`,
];

/** The size limit for the picture of a clip of this length. */
export function maxPictureBytes(seconds: number): number {
  return LIMIT.free + LIMIT.reserve + LIMIT.perSecond * seconds;
}

/** x264's options for a stream that takes at most `burst` bytes and `perSecond` more for each second. */
export function rateLimit(burst: number, perSecond: number): string[] {
  const kilobits = (bytes: number): number => Math.max(1, Math.floor(bytes / 125));
  return [`vbv-bufsize=${kilobits(burst)}`, `vbv-maxrate=${kilobits(perSecond)}`, 'vbv-init=1'];
}

/** x264 behind our own program, patches/x264/encode.cpp. */
export function directTarget(program: string, output: string): Target {
  const limit = [QP, LIMIT.free, LIMIT.reserve, LIMIT.perSecond];
  return {
    name: 'x264',
    output,
    painter,
    start: ({ width, height }, { signal }) =>
      startChild(program, [output, width, height, ...limit, ...CLIP_OPTIONS].map(String), {
        input: true,
        signal,
      }),
    pack: (...frame) => [packTiles(...frame)],
    // Enough to keep x264 busy while the emulator has a slow moment, and the other way round.
    queueBytes: 4 << 20,
  };
}

/** x264 inside FFmpeg, which is slower but can apply filters. */
export function filteredTarget(filters: string[], output: string): Target {
  const rate = [`crf=${QP}`, 'qcomp=1', ...rateLimit(LIMIT.free + LIMIT.reserve, LIMIT.perSecond)];
  return ffmpegTarget(painter, {
    filters: [
      'setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709',
      // An extension's filter may move while the picture stands still, so it gets every frame.
      ...(filters.length > 0 ? [`fps=${FRAME_RATE}`, ...filters] : []),
    ],
    videoCodec: 'libx264',
    options: [
      ...['-fps_mode', 'passthrough', '-pix_fmt', 'nv12', '-preset', 'ultrafast', ...FRAME_TIMES],
      ...['-x264-params', [...CLIP_OPTIONS, ...rate].join(':')],
    ],
    format: 'mp4',
    output,
  });
}

function painter(canvas: Size): Painter {
  const doubles = canvas.width * 2 <= MAX_SIZE.width && canvas.height * 2 <= MAX_SIZE.height;
  return doubles ? doubledPainter(canvas) : plainPainter(canvas);
}
