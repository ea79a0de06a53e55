import { join } from 'node:path';
import type { Config } from '../config/config.js';
import type { Recipe } from '../recipe.js';
import { RUN_FILES } from '../steps/archive/layout.js';
import { videoWithin } from '../steps/encode/copy.js';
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

/** The FFmpeg filters for what the extensions add to a clip. */
export async function effectsOn(clip: { recipe: Recipe; caption: string }, app: App): Promise<string[]> {
  return filtersFor(await app.extensions.hooks.chain('video', { overlays: [], filters: [] }, clip));
}

/** Copies are made one at a time: an encode uses every core, and two destinations may want one copy. */
const encodes = new WorkQueue();

/** Gives the file to send to a destination. */
export function videoFor(config: Config): Outbox['videoFor'] {
  return (run, limits, { log, signal }) => {
    const { recipe, dimensions } = run.record;
    const copies = join(run.dir, RUN_FILES.copies);
    const clip = { path: run.video, ...dimensions, seconds: clipLength(recipe), copies };
    return encodes.run(() => videoWithin(limits, clip, ffmpegOptions(config, signal), log));
  };
}
