import { FRAME_RATE } from '../../../emulator/frame.js';
import type { VideoLimits } from '../../../plugins/destinations/destination.js';
import type { Conversion } from '../arguments.js';
import type { Size } from '../canvas.js';
import { BT709, HIGHEST_BITRATE, KEY_FRAME_SECONDS } from '../mp4.js';

export interface Format extends Size {
  /** Frames a second. */
  rate: number;
}

/** The most height and frame rate, from the best down. Each takes about half the bits of the one before. */
const LADDER = [
  [Infinity, 60],
  [Infinity, 30],
  [480, 30],
  [480, 15],
  [360, 15],
  [240, 15],
  [240, 10],
] as const;

/** The formats in which a destination would take a copy, the best first. */
export function formatsFor(master: Size, limits: VideoLimits): Format[] {
  const { maxPixels = Infinity, maxFps = FRAME_RATE, recommendedHeight = Infinity, constantRate } = limits;
  const room = Math.sqrt(maxPixels / (master.width * master.height));
  const even = (length: number): number => 2 * Math.floor(length / 2);
  const formats = LADDER.map(([most, rate]) => {
    const height = Math.min(most, recommendedHeight, master.height * Math.min(1, room));
    const allowed = constantRate ? (rate < constantRate ? constantRate / 2 : constantRate) : rate;
    const width = (master.width * height) / master.height;
    return { width: even(width), height: even(height), rate: Math.min(allowed, maxFps) };
  });
  return [...new Map(formats.map((format) => [`${format.height} ${format.rate}`, format])).values()];
}

/** `rateControl` are x264's options that decide the quality. */
export function pictureIn(
  { width, height, rate }: Format,
  rateControl: string[],
): Pick<Conversion, 'filters' | 'videoCodec' | 'options'> {
  return {
    // Averaging undoes the master's doubling exactly, and puts no halo around a hard edge.
    filters: [`fps=${rate}`, `scale=${width}:${height}:flags=area`, 'setsar=1'],
    videoCodec: 'libx264',
    options: [
      ...['-pix_fmt', 'yuv420p', '-preset', 'veryfast', '-g', String(Math.round(KEY_FRAME_SECONDS * rate))],
      ...['-maxrate', String(HIGHEST_BITRATE), '-bufsize', String(2 * HIGHEST_BITRATE)],
      // Left to itself, x264 takes a flash or a change of palette for a new scene, and pays for a key frame.
      ...['-sc_threshold', '0'],
      ...rateControl,
      ...BT709,
    ],
  };
}
