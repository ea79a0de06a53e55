import { FRAME_RATE } from '../../emulator/frame.js';
import type { Size } from './canvas.js';
import { FAST_START, type FfmpegOptions, runFfmpeg } from './ffmpeg.js';
import type { VideoInfo } from './probe.js';
import { MIN_SECONDS, overheadBytes } from './size.js';

/**
 * How many seconds from the start of a clip fit in `maxBytes` without being encoded again. Returns `undefined` if
 * that is less than `MIN_SECONDS`, or if the frames are stored out of order.
 */
export function startWithin(
  { frames, inOrder, sound = [] }: VideoInfo,
  maxBytes: number,
): number | undefined {
  if (!inOrder) return undefined;
  const packets = [...frames, ...sound].sort((a, b) => a.time - b.time);
  let bytes = 0;
  const tooMuch = packets.find(
    (packet, index) => (bytes += packet.bytes) + overheadBytes(index + 1, 0, 0) > maxBytes,
  );
  // A frame lasts until the next one, so the copy must end at the start of a frame.
  const seconds = frames.findLast(({ time }) => time <= (tooMuch?.time ?? Infinity))?.time ?? 0;
  return seconds >= MIN_SECONDS ? seconds : undefined;
}

/** Copies the picture and the sound without encoding them again. */
export async function writeStart(
  { input, width, height, sound }: VideoInfo,
  seconds: number,
  output: string,
  ffmpeg: FfmpegOptions,
): Promise<Size> {
  // The length is reduced by half a frame, so that rounding cannot add a frame to the copy.
  const options = ['-t', (seconds - 0.5 / FRAME_RATE).toFixed(6), ...FAST_START];
  const unchanged = { videoCodec: 'copy', sound: sound && { codec: 'copy' } };
  await runFfmpeg({ input, ...unchanged, options, format: 'mp4', output }, ffmpeg);
  return { width, height };
}
