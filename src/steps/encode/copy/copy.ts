import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, rename, rm, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import { FRAME_RATE } from '../../../emulator/frame.js';
import type { VideoFile, VideoLimits } from '../../../plugins/destinations/destination.js';
import type { Logger } from '../../../system/context.js';
import { flush } from '../../../system/replace-file.js';
import { withScratch } from '../../../system/scratch.js';
import type { Size } from '../canvas.js';
import type { FfmpegOptions } from '../ffmpeg.js';
import { encodeCopy } from './encode-copy.js';
import { type Outline, outlineOf } from './outline.js';

/** Networks take more, but encode it again at a fraction of this. */
const LARGEST_UPLOAD = 150_000_000;
/** Seconds by which the times in a file may be off. */
const ROUNDING = 0.001;

const UNCHANGED = { filters: [], videoCodec: 'copy', sound: { codec: 'copy' }, options: ['-copyts'] };

type Video = Pick<VideoFile, 'path' | 'bytes' | 'width' | 'height'>;

interface Master extends Size {
  path: string;
  seconds: number;
  /** The folder in which its copies are kept. Only one call at a time may work in it. */
  copies: string;
}

/**
 * The master if it keeps a destination's limits, or else a copy that does. The copy is made once, so a post that
 * is tried again sends the same bytes.
 */
export async function videoWithin(
  asked: VideoLimits,
  master: Master,
  ffmpeg: FfmpegOptions,
  log: Logger,
): Promise<Video> {
  const { maxFps, maxPixels, constantRate, recommendedHeight } = asked;
  const bytes = Math.min(asked.bytes, LARGEST_UPLOAD);
  const seconds = Math.min(asked.seconds, master.seconds);
  const limits = { bytes, seconds, maxFps, maxPixels, constantRate, recommendedHeight };
  const whole = await videoAt(master.path, master);
  const fitsButForRate =
    whole.bytes <= bytes &&
    seconds === master.seconds &&
    master.width * master.height <= (maxPixels ?? Infinity) &&
    master.height <= (recommendedHeight ?? Infinity);
  if (fitsButForRate && !constantRate && (maxFps ?? FRAME_RATE) >= FRAME_RATE) return whole;

  const key = createHash('sha256').update(JSON.stringify(limits)).digest('hex').slice(0, 16);
  const kept = await keptCopy(master.copies, key);
  if (kept) return kept;
  return withScratch(async (scratch) => {
    const input = `file:${resolve(master.path)}`;
    const outline = await outlineOf({ input, ...UNCHANGED }, scratch, ffmpeg);
    if (fitsButForRate && keepsRate(outline, limits)) return whole;
    log.info(`Encoding a copy of ${Math.round(seconds)} s within ${(bytes / 1e6).toFixed(1)} MB`);
    await mkdir(master.copies, { recursive: true });
    // What a killed process leaves of it is written over by the next.
    const draft = resolve(master.copies, 'draft');
    try {
      const size = await encodeCopy({ input, master: outline, seconds, scratch, ffmpeg }, limits, draft);
      const copy = resolve(master.copies, `${key}-${size.width}x${size.height}.mp4`);
      await flush(draft);
      await rename(draft, copy);
      return await videoAt(copy, size);
    } finally {
      await rm(draft, { force: true });
    }
  });
}

async function keptCopy(folder: string, key: string): Promise<Video | undefined> {
  const name = (existsSync(folder) ? await readdir(folder) : []).find((name) => name.startsWith(key));
  const [, width, height] = /(\d+)x(\d+)\.mp4$/.exec(name ?? '') ?? [];
  return name ? videoAt(resolve(folder, name), { width: Number(width), height: Number(height) }) : undefined;
}

async function videoAt(path: string, { width, height }: Size): Promise<Video> {
  return { path, bytes: (await stat(path)).size, width, height };
}

function keepsRate({ frames }: Outline, { maxFps = Infinity, constantRate }: VideoLimits): boolean {
  const gaps = frames.slice(1).map(({ time }, index) => time - frames[index]!.time);
  return gaps.every(
    (gap) => gap > 1 / maxFps - ROUNDING && (!constantRate || Math.abs(gap - gaps[0]!) < ROUNDING),
  );
}
