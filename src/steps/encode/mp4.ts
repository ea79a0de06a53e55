import { availableParallelism } from 'node:os';
import { FRAME_RATE } from '../../emulator/frame.js';
import type { VideoLimits } from '../../plugins/destinations/destination.js';
import type { Conversion } from './arguments.js';
import type { Size } from './canvas.js';
import type { Target } from './encoder.js';
import { doubledPainter, plainPainter } from './painters.js';
import { KEY_FRAME_EVERY, SparseCoder } from './sparse/coder.js';

/** X's limits, which are the tightest that are fixed. */
const LARGEST: Size = { width: 1280, height: 1024 };
const HIGHEST_BITRATE = 25_000_000;

const SOUND_KILOBITS = 192;
/** Of the MP4's index, for each second of 60 frames and 43 packets of sound. */
const INDEX_BYTES = 2_000;
const BUFFER_SECONDS = 2;
/** Past these bits a second, and bytes at once, x264 makes the smaller file in no more time. */
const SPARSE = { bitrate: 8_000_000, burst: 6_000_000 };

export interface Mp4Settings {
  output: string;
  /** In seconds. */
  duration: number;
  sound: boolean;
  limits: Omit<VideoLimits, 'seconds'>;
  encoder: 'auto' | 'x264';
  constantRate: boolean;
  filters: string[];
}

/** Only x264 can follow FFmpeg's filters. */
export function suitsSparseCoder({ encoder, limits, filters }: Mp4Settings): boolean {
  return encoder === 'auto' && filters.length === 0 && (limits.maxFps ?? FRAME_RATE) >= FRAME_RATE;
}

/** We code the picture, and FFmpeg codes the sound and packs both. */
export function sparseTarget(settings: Mp4Settings): Target {
  const ceiling = bitrateCeiling(settings);
  const allowance = {
    perSecond: Math.min(ceiling, SPARSE.bitrate) / 8,
    burst: SPARSE.burst,
    total: (ceiling * (settings.duration + BUFFER_SECONDS)) / 8,
  };
  return {
    ...mp4Target(settings, { filters: [], videoCodec: 'copy', options: [] }),
    coder: (painter, canvas) => new SparseCoder(painter, canvas, allowance),
    longestFrame: settings.constantRate ? 1 : undefined,
  };
}

export function x264Target(settings: Mp4Settings): Target {
  const ceiling = bitrateCeiling(settings);
  return mp4Target(settings, {
    filters: filters(settings),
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
      ...['-maxrate', String(ceiling), '-bufsize', String(ceiling * BUFFER_SECONDS)],
      // The extra thread keeps the cores busy while FFmpeg reads the next frame.
      ...['-threads', String(Math.min(availableParallelism() + 1, 4))],
    ],
  });
}

function mp4Target(
  { output, sound, limits }: Mp4Settings,
  video: Pick<Conversion, 'filters' | 'videoCodec' | 'options'>,
): Target {
  const doubles = ({ width, height }: Size): boolean =>
    width * 2 <= LARGEST.width &&
    height * 2 <= LARGEST.height &&
    width * height * 4 <= (limits.maxPixels ?? Infinity);
  return {
    output,
    sound,
    painter: (canvas) => (doubles(canvas) ? doubledPainter(canvas) : plainPainter(canvas)),
    conversion: {
      ...video,
      sound: sound ? { codec: 'aac', kilobits: SOUND_KILOBITS } : undefined,
      options: [
        ...video.options,
        // At this bitrate FFmpeg's manual rates it above the default, which takes several times as long.
        ...(sound ? ['-aac_coder', 'fast'] : []),
        ...['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'bt709', '-color_range', 'tv'],
        ...['-movflags', '+faststart'],
      ],
      format: 'mp4',
    },
  };
}

/** Bits a second. x264 may spend its whole buffer on top of that. */
function bitrateCeiling({ duration, sound, limits }: Mp4Settings): number {
  const others = duration * (INDEX_BYTES * 8 + (sound ? SOUND_KILOBITS * 1050 : 0));
  const rate = (limits.bytes * 8 * 0.97 - others) / (duration + BUFFER_SECONDS);
  return Math.floor(Math.max(10_000, Math.min(HIGHEST_BITRATE, rate)));
}

function filters({ limits, constantRate, filters: extra }: Mp4Settings): string[] {
  const rate = Math.min(FRAME_RATE, limits.maxFps ?? FRAME_RATE);
  // An extension's filter may move while the picture stands still, so it gets every frame.
  const constant = constantRate || rate < FRAME_RATE || extra.length > 0;
  return [
    'setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=bt709',
    ...(constant ? [`fps=${rate}`] : []),
    ...extra,
  ];
}
