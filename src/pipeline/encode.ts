import { join } from 'node:path';
import type { Config } from '../config/config.js';
import type { Video, VideoLimits } from '../plugins/destinations/destination.js';
import type { Recipe } from '../recipe.js';
import type { Run } from '../steps/archive/archive.js';
import { RUN_FILES } from '../steps/archive/layout.js';
import type { ClipRecord } from '../steps/archive/run-record.js';
import { existingVideoWithin, videoWithin } from '../steps/encode/copy.js';
import { clipLength } from '../steps/encode/cut.js';
import { ffmpegOptions } from '../steps/encode/ffmpeg.js';
import { filtersFor } from '../steps/encode/overlays.js';
import type { Outbox } from '../steps/post/job.js';
import { WorkQueue } from '../system/work-queue.js';
import type { App } from './app.js';

/** Where a clip's files are until they are archived. */
export function captureFiles(dir: string): { video: string; poster: string } {
  return { video: join(dir, 'capture', 'clip.mp4'), poster: join(dir, 'capture', 'poster.png') };
}

/** Where the lossless frames are kept until a file has been made of them. */
export function losslessFile(dir: string): string {
  return join(dir, 'lossless.mkv');
}

/** The FFmpeg filters for what the extensions add to a clip. */
export async function effectsOn(clip: { recipe: Recipe; caption: string }, app: App): Promise<string[]> {
  return filtersFor(await app.extensions.hooks.chain('video', { overlays: [], filters: [] }, clip));
}

/** Copies are made one at a time: an encode uses every core, and two destinations may want one copy. */
const encodes = new WorkQueue();

/** Gives the file to send to a destination. */
export function videoFor(config: Config): Outbox['videoFor'] {
  return (run, limits, { log, signal }) =>
    encodes.run(() => videoWithin(limits, clipOf(run), ffmpegOptions(config, signal), log));
}

/** Like `videoFor`, but returns `undefined` if a copy has yet to be made. It writes nothing to the archive. */
export function existingVideoFor(
  run: Run<ClipRecord>,
  limits: VideoLimits,
  { config, context }: App,
): Promise<Video | undefined> {
  return existingVideoWithin(limits, clipOf(run), ffmpegOptions(config, context.signal));
}

function clipOf({ dir, video, record }: Run<ClipRecord>): Parameters<typeof videoWithin>[1] {
  const copies = join(dir, RUN_FILES.copies);
  return { path: video, ...record.dimensions, seconds: clipLength(record.recipe), copies };
}
