import { availableParallelism } from 'node:os';
import { FRAME_RATE } from '../../emulator/frame.js';
import type { Conversion } from './arguments.js';
import type { Size } from './canvas.js';
import type { Target } from './encoder.js';
import { doubledPainter, plainPainter } from './painters.js';
import { KEY_FRAME_EVERY, SparseCoder } from './sparse/coder.js';

/** X's limits, which are the tightest that are fixed. */
const LARGEST: Size = { width: 1280, height: 1024 };
export const HIGHEST_BITRATE = 25_000_000;

export const KEY_FRAME_SECONDS = KEY_FRAME_EVERY / FRAME_RATE;
export const BT709 = '-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv'.split(' ');
export const FAST_START = ['-movflags', '+faststart'];

const BUFFER_SECONDS = 2;
/** Bytes a second, and at once. Up to about x264's own ceiling, the sparse coder takes the less time. */
const SPARSE_ALLOWANCE = { perSecond: HIGHEST_BITRATE / 8, burst: 6_000_000 };

export interface Mp4Settings {
  output: string;
  sound: boolean;
  encoder: 'auto' | 'x264';
  constantRate: boolean;
  /** A destination wants a constant rate. The sparse coder gives it for next to nothing, which saves a copy. */
  constantIfCheap: boolean;
  filters: string[];
}

/** Only x264 can follow FFmpeg's filters. */
export function suitsSparseCoder({ encoder, filters }: Mp4Settings): boolean {
  return encoder === 'auto' && filters.length === 0;
}

/** We code the picture, and FFmpeg packs it. */
export function sparseTarget({ output, constantRate, constantIfCheap }: Mp4Settings): Target {
  return {
    ...mp4Target(output, { filters: [], videoCodec: 'copy', options: [] }),
    coder: (painter, canvas) => new SparseCoder(painter, canvas, SPARSE_ALLOWANCE),
    longestFrame: constantRate || constantIfCheap ? 1 : undefined,
  };
}

export function x264Target({ output, constantRate, filters }: Mp4Settings): Target {
  return mp4Target(output, {
    filters: [
      'setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709',
      // An extension's filter may move while the picture stands still, so it gets every frame.
      ...(constantRate || filters.length > 0 ? [`fps=${FRAME_RATE}`] : []),
      ...filters,
    ],
    videoCodec: 'libx264',
    options: [
      ...[
        '-fps_mode',
        'passthrough',
        '-pix_fmt',
        'nv12',
        '-preset',
        'ultrafast',
        '-g',
        String(KEY_FRAME_EVERY),
      ],
      // Dithered pictures reach 50 dB only at a quantiser this fine. It is constant until the ceiling binds.
      ...['-crf', '2', '-qcomp', '1'],
      ...['-maxrate', String(HIGHEST_BITRATE), '-bufsize', String(HIGHEST_BITRATE * BUFFER_SECONDS)],
      // The extra thread keeps the cores busy while FFmpeg reads the next frame.
      ...['-threads', String(Math.min(availableParallelism() + 1, 4))],
    ],
  });
}

/** The picture alone: the sound is added at the end. */
function mp4Target(output: string, video: Pick<Conversion, 'filters' | 'videoCodec' | 'options'>): Target {
  const doubles = ({ width, height }: Size): boolean =>
    width * 2 <= LARGEST.width && height * 2 <= LARGEST.height;
  return {
    output,
    sound: false,
    painter: (canvas) => (doubles(canvas) ? doubledPainter(canvas) : plainPainter(canvas)),
    conversion: { ...video, options: [...video.options, ...BT709, ...FAST_START], format: 'mp4' },
  };
}
