import { join } from 'node:path';
import type { Config } from '../config/config.js';
import type { Recipe } from '../recipe.js';
import { RUN_FILES } from '../steps/archive/layout.js';
import { videoWithin } from '../steps/encode/copy.js';
import { clipLength } from '../steps/encode/cut.js';
import type { EncodeJob } from '../steps/encode/encode.js';
import { ffmpegOptions } from '../steps/encode/ffmpeg.js';
import { filtersFor } from '../steps/encode/overlays.js';
import type { Outbox } from '../steps/post/job.js';
import type { Staged } from '../steps/stage/stage.js';
import { WorkQueue } from '../system/work-queue.js';
import type { App } from './app.js';
import type { RunJob } from './request.js';

/** Where a clip's files are until they are archived. */
export function captureFiles(dir: string): { video: string; poster: string } {
  return { video: join(dir, 'capture', 'clip.mp4'), poster: join(dir, 'capture', 'poster.png') };
}

/** The files that a run makes, with the effects that the extensions add. */
export async function encodeJobFor(
  { dir, recipe, description: { caption } }: Staged,
  { keepCapture }: RunJob,
  app: App,
): Promise<EncodeJob> {
  return { ...captureFiles(dir), keepCapture, filters: await effectsOn({ recipe, caption }, app) };
}

/** The FFmpeg filters for what the extensions add to a clip. */
export async function effectsOn(
  clip: { recipe: Recipe; caption: string },
  { extensions }: App,
): Promise<string[]> {
  return filtersFor(await extensions.hooks.chain('video', { overlays: [], filters: [] }, clip));
}

/** Gives the file to send to a destination. Calls take turns: an encode uses every core, and two may want one copy. */
export function videoFor(config: Config): Outbox['videoFor'] {
  const encodes = new WorkQueue();
  return (run, limits, { log, signal }) => {
    const { recipe, dimensions } = run.record;
    const clip = {
      path: run.video,
      ...dimensions,
      seconds: clipLength(recipe),
      copies: join(run.dir, RUN_FILES.copies),
    };
    return encodes.run(() => videoWithin(limits, clip, ffmpegOptions(config, signal), log));
  };
}
