import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { FRAME_RATE } from '../../emulator/frame.js';
import type { Video, VideoLimits } from '../../plugins/destinations/destination.js';
import type { Logger } from '../../system/context.js';
import { flush } from '../../system/replace-file.js';
import type { Size } from './canvas.js';
import { startWithin, writeStart } from './cut-copy.js';
import { encodeCopy } from './encode-copy.js';
import type { FfmpegOptions } from './ffmpeg.js';
import { type VideoInfo, probeVideo } from './probe.js';
import { MIN_SECONDS } from './size.js';

/**
 * Networks accept larger files, but encode them again at a fraction of this size. A clip is larger only if the
 * default size limit was raised or lifted, or an earlier dotscr made it.
 */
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
 * Returns the clip if it is within a destination's limits, or else a copy that is. The copy is made once, so a post that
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
  const info = await probeVideo(clip.path, ffmpeg);
  // If size is the only limit exceeded, the copy is shortened to keep its picture quality.
  const onlyBytes = formatFits(clip, limits) && framesFit(info, limits);
  const start = onlyBytes ? startWithin(info, limits.bytes) : undefined;
  const seconds = onlyBytes ? (start ?? Math.min(clip.seconds, MIN_SECONDS)) : limits.seconds;

  const within = `${Math.round(seconds)} s within ${(limits.bytes / 1e6).toFixed(1)} MB`;
  log.info(start ? `Cutting the clip to ${within}` : `Encoding a copy of ${within}`);
  await mkdir(clip.copies, { recursive: true });
  // If a killed process leaves this draft behind, the next copy overwrites it.
  const draft = resolve(clip.copies, 'draft');
  try {
    const size = start
      ? await writeStart(info, start, draft, ffmpeg)
      : await encodeCopy(info, { ...limits, seconds }, draft, ffmpeg);
    const copy = resolve(clip.copies, `${key}-${size.width}x${size.height}.mp4`);
    await flush(draft);
    await rename(draft, copy);
    return await videoAt(copy, size);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Returns what `videoWithin` would, or `undefined` if a copy has yet to be made. It writes nothing to the archive. */
export async function existingVideoWithin(
  asked: VideoLimits,
  clip: Clip,
  ffmpeg: FfmpegOptions,
): Promise<Video | undefined> {
  const { limits, key } = limitsFor(asked, clip);
  const { bytes, maxFps, maxKeyInterval, constantRate } = limits;
  const kept = await keptCopy(clip.copies, key);
  if (kept) return kept;

  const whole = await videoAt(clip.path, clip);
  if (whole.bytes > bytes || !formatFits(clip, limits)) return undefined;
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

function formatFits(clip: Clip, limits: VideoLimits): boolean {
  const { seconds, maxPixels = Infinity, recommendedHeight = Infinity } = limits;
  return (
    seconds === clip.seconds && clip.width * clip.height <= maxPixels && clip.height <= recommendedHeight
  );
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
