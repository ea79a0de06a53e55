import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { FRAME_RATE } from '../../emulator/frame.js';
import type { Video, VideoLimits } from '../../plugins/destinations/destination.js';
import type { Logger } from '../../system/context.js';
import { flush } from '../../system/replace-file.js';
import type { Size } from './canvas.js';
import { encodeCopy } from './encode-copy.js';
import type { FfmpegOptions } from './ffmpeg.js';
import { type VideoInfo, probeVideo } from './probe.js';

/** Networks take more, but encode it again at a fraction of this. Only a long clip or one of 0.1 or 0.2 is larger. */
const MAX_UPLOAD_BYTES = 150_000_000;
/** Seconds by which the times in a file may be off. */
const ROUNDING = 0.001;

interface Clip extends Size {
  path: string;
  seconds: number;
  /** The folder in which its copies are kept. Only one call at a time may work in it. */
  copies: string;
}

/**
 * The clip if it keeps a destination's limits, or else a copy that does. The copy is made once, so a post that
 * is tried again sends the same bytes.
 */
export async function videoWithin(
  asked: VideoLimits,
  clip: Clip,
  ffmpeg: FfmpegOptions,
  log: Logger,
): Promise<Video> {
  const existing = await existingVideoWithin(asked, clip, ffmpeg);
  if (existing) return existing;
  const { limits, key } = limitsFor(asked, clip);
  const { bytes, seconds } = limits;
  const info = await probeVideo(clip.path, ffmpeg);

  log.info(`Encoding a copy of ${Math.round(seconds)} s within ${(bytes / 1e6).toFixed(1)} MB`);
  await mkdir(clip.copies, { recursive: true });
  // What a killed process leaves of it is written over by the next.
  const draft = resolve(clip.copies, 'draft');
  try {
    const size = await encodeCopy(info, limits, draft, ffmpeg);
    const copy = resolve(clip.copies, `${key}-${size.width}x${size.height}.mp4`);
    await flush(draft);
    await rename(draft, copy);
    return await videoAt(copy, size);
  } finally {
    await rm(draft, { force: true });
  }
}

/** What `videoWithin` would give without encoding, if anything. It writes nothing. */
export async function existingVideoWithin(
  asked: VideoLimits,
  clip: Clip,
  ffmpeg: FfmpegOptions,
): Promise<Video | undefined> {
  const { limits, key } = limitsFor(asked, clip);
  const { bytes, seconds, maxFps, maxPixels, maxKeyInterval, constantRate, recommendedHeight } = limits;
  const kept = await keptCopy(clip.copies, key);
  if (kept) return kept;

  const whole = await videoAt(clip.path, clip);
  const fits =
    whole.bytes <= bytes &&
    seconds === clip.seconds &&
    clip.width * clip.height <= (maxPixels ?? Infinity) &&
    clip.height <= (recommendedHeight ?? Infinity);
  if (!fits) return undefined;
  const framesMatter = maxKeyInterval || constantRate || (maxFps ?? FRAME_RATE) < FRAME_RATE;
  return !framesMatter || framesFit(await probeVideo(clip.path, ffmpeg), limits) ? whole : undefined;
}

/** The limits that decide a copy of this clip, and the key under which that copy is kept. */
function limitsFor(asked: VideoLimits, clip: Clip): { limits: VideoLimits; key: string } {
  const { maxFps, maxPixels, maxKeyInterval, constantRate, recommendedHeight } = asked;
  const bytes = Math.min(asked.bytes, MAX_UPLOAD_BYTES);
  const seconds = Math.min(asked.seconds, clip.seconds);
  const limits = { bytes, seconds, maxFps, maxPixels, maxKeyInterval, constantRate, recommendedHeight };
  return { limits, key: createHash('sha256').update(JSON.stringify(limits)).digest('hex').slice(0, 16) };
}

async function keptCopy(folder: string, key: string): Promise<Video | undefined> {
  const name = (existsSync(folder) ? await readdir(folder) : []).find((name) => name.startsWith(key));
  const [, width, height] = /(\d+)x(\d+)\.mp4$/.exec(name ?? '') ?? [];
  return name ? videoAt(resolve(folder, name), { width: Number(width), height: Number(height) }) : undefined;
}

async function videoAt(path: string, { width, height }: Size): Promise<Video> {
  return { path, bytes: (await stat(path)).size, width, height };
}

function framesFit({ frames }: VideoInfo, limits: VideoLimits): boolean {
  const { maxFps = Infinity, maxKeyInterval = Infinity, constantRate } = limits;
  const keys = frames.flatMap(({ key }, index) => (key ? index : []));
  const lengths = differences(frames.map(({ time }) => time));
  return (
    differences([...keys, frames.length]).every((interval) => interval <= maxKeyInterval) &&
    lengths.every((length) => length > 1 / maxFps - ROUNDING) &&
    (!constantRate || lengths.every((length) => Math.abs(length - lengths[0]!) < ROUNDING))
  );
}

function differences(numbers: number[]): number[] {
  return numbers.slice(1).map((number, index) => number - numbers[index]!);
}
