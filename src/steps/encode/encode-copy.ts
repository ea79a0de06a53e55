import { stat } from 'node:fs/promises';
import { FRAME_RATE } from '../../emulator/frame.js';
import type { VideoLimits } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import type { Size } from './canvas.js';
import {
  COLOUR_TAGS,
  type Conversion,
  FAST_AAC,
  FAST_START,
  type FfmpegOptions,
  runFfmpeg,
  VARIABLE_RATE,
} from './ffmpeg.js';
import { normalisedSound, type Sound } from './loudness.js';
import type { VideoInfo } from './probe.js';
import { BYTES_PER_SECOND, MIN_SECONDS, overheadBytes, SOUND_KILOBITS } from './size.js';
import { KEY_INTERVAL, rateLimit, X264_OPTIONS } from './x264.js';

/** The maximum height and frame rate, from the best down. */
const LADDER = [
  [Infinity, 60],
  [480, 30],
  [480, 15],
  [360, 15],
  [240, 15],
] as const;

/**
 * x264's constant rate factors (CRF). A copy is encoded at `fine`, as far as its size allows. `fair` is the lowest
 * quality that shows no blocks.
 */
const QUALITY = { fine: 18, fair: 26 };
const SAMPLE_SECONDS = 3;
/** The share of the budget that the picture may take at once, as for a key frame or a busy scene. */
const BURST = 0.2;
const MIN_SOUND_KILOBITS = 48;
const TRIES = 3;

interface CopyFormat extends Size {
  /** Frames a second, or `undefined` for a variable rate, where each frame keeps its time. */
  rate: number | undefined;
}

/** A part of the clip to encode. `control` has x264's options for its quality and size. */
interface Segment {
  from: number;
  seconds: number;
  control: string[];
  sound?: Sound;
}

/**
 * Writes a copy that is within the limits, with single-pass encoding. It lowers the frame rate and the resolution
 * before it lowers the quality.
 */
export async function encodeCopy(
  clip: VideoInfo,
  limits: VideoLimits,
  output: string,
  ffmpeg: FfmpegOptions,
): Promise<Size> {
  const { bytes, seconds } = limits;
  // The sound gets an eighth of the file. A part of a clip may be louder than the whole, so it is measured again.
  const kilobits = Math.max(MIN_SOUND_KILOBITS, Math.min(SOUND_KILOBITS, Math.floor(bytes / seconds / 1000)));
  const start = { input: clip.input, inputOptions: ['-t', String(seconds)] };
  const sound = clip.sound ? await normalisedSound(start, kilobits, ffmpeg) : undefined;
  const frames = clip.frames.filter(({ time }) => time < seconds).length;
  const plenty = BYTES_PER_SECOND * Math.max(seconds, MIN_SECONDS);
  let budget = Math.min(bytes - overheadBytes(frames, seconds, sound ? kilobits : 0), plenty);

  const write = async (format: CopyFormat, segment: Segment): Promise<number> => {
    await runFfmpeg({ ...conversionOf(clip, format, limits, segment), output }, ffmpeg);
    return (await stat(output)).size;
  };
  const formats = formatsFor(clip, limits);
  // If the budget allows the full bitrate, the best format is used without encoding a sample.
  while (formats.length > 1 && budget < plenty) {
    if ((await estimate(clip, seconds, (sample) => write(formats[0]!, sample))) <= budget) break;
    formats.shift();
  }

  // x264 can overshoot in a very short or very busy clip.
  for (let tries = 0; tries < TRIES && budget > 0; tries++) {
    const control = [`crf=${QUALITY.fine}`, ...rateLimit(budget * BURST, (budget * (1 - BURST)) / seconds)];
    const size = await write(formats[0]!, { from: 0, seconds, control, sound });
    if (size <= bytes) return formats[0]!;
    budget *= (0.9 * bytes) / size;
  }
  throw new Fault(
    'refused',
    `${Math.round(seconds)} s of video do not fit in ${bytes} bytes even at the lowest quality`,
  );
}

/**
 * Estimates the bytes that the first `seconds` would take at fair quality. It encodes a sample, and scales the result
 * by the share of bytes that the same part has in the original clip.
 */
async function estimate(
  { frames }: VideoInfo,
  seconds: number,
  write: (sample: Segment) => Promise<number>,
): Promise<number> {
  const bytesIn = (from: number, to: number): number =>
    frames.reduce((sum, { time, bytes }) => sum + (time >= from && time < to ? bytes : 0), 0);
  // At a key frame, decoding can start at once.
  const from = frames.findLast(({ key, time }) => key && time <= seconds / 2)?.time ?? 0;
  const length = Math.min(SAMPLE_SECONDS, seconds - from);
  const size = await write({ from, seconds: length, control: [`crf=${QUALITY.fair}`] });
  return (size * bytesIn(0, seconds)) / bytesIn(from, from + length);
}

/** The formats in which a destination would take a copy, the best first. */
export function formatsFor(clip: Size, limits: VideoLimits): CopyFormat[] {
  const { maxPixels = Infinity, maxFps = FRAME_RATE, recommendedHeight = Infinity, constantRate } = limits;
  const scale = Math.min(1, Math.sqrt(maxPixels / (clip.width * clip.height)));
  const even = (length: number): number => 2 * Math.floor(length / 2);
  const formats = LADDER.map(([maxHeight, maxRate]) => {
    const height = Math.min(maxHeight, recommendedHeight, clip.height * scale);
    const allowed = constantRate ? (maxRate < constantRate ? constantRate / 2 : constantRate) : maxRate;
    const rate = Math.min(allowed, maxFps);
    return {
      width: even((clip.width * height) / clip.height),
      height: even(height),
      rate: constantRate || rate < FRAME_RATE ? rate : undefined,
    };
  });
  // The limits can make several formats identical. Duplicates are removed, since each would cost a sample encode.
  return [...new Map(formats.map((format) => [`${format.height} ${format.rate}`, format])).values()];
}

function conversionOf(
  { input }: VideoInfo,
  { width, height, rate }: CopyFormat,
  { maxKeyInterval = Infinity }: VideoLimits,
  segment: Segment,
): Omit<Conversion, 'output'> {
  const x264 = [
    ...X264_OPTIONS,
    ...segment.control,
    `keyint=${Math.min(KEY_INTERVAL, maxKeyInterval)}`,
    // At a variable rate, frames that are stored out of order would give the file a wrong length.
    ...(rate ? [] : ['bframes=0']),
  ];
  // The length is rounded down to whole frames, so that the last frame ends within the limit.
  const perSecond = rate ?? FRAME_RATE;
  const length = Math.max(1, Math.floor(segment.seconds * perSecond + 0.01)) / perSecond - 1e-5;
  return {
    input,
    inputOptions: segment.from > 0 ? ['-ss', String(segment.from)] : undefined,
    // Averaging undoes the clip's doubling exactly, and puts no halo around a hard edge.
    filters: [...(rate ? [`fps=${rate}`] : []), `scale=${width}:${height}:flags=area`, 'setsar=1'],
    videoCodec: 'libx264',
    sound: segment.sound,
    options: [
      ...(rate ? [] : VARIABLE_RATE),
      ...['-pix_fmt', 'yuv420p', '-preset', 'veryfast', '-x264-params', x264.join(':')],
      ...[...FAST_AAC, '-t', length.toFixed(6), ...COLOUR_TAGS, ...FAST_START],
    ],
    format: 'mp4',
  };
}
