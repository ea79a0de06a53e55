import { stat, writeFile } from 'node:fs/promises';
import type { Context } from '../system/context.js';
import { ClipEncoder } from '../steps/encode/clip-encoder.js';
import { Encoder } from '../steps/encode/encoder.js';
import { losslessTarget } from '../steps/encode/lossless.js';
import { Failure, messageOf } from '../system/errors.js';
import type { Frame, FrameWatcher } from '../emulator/frame.js';
import { frameToPng } from '../steps/encode/png.js';
import { PosterPicker } from '../steps/encode/poster.js';
import { record } from '../steps/record/record.js';
import type { Clip, FilmJob } from './film-job.js';

export type { Clip, FilmJob };

const PATIENCE = 60_000;

/** Records a staged folder and encodes it at the same time. A failure leaves no process and no file. */
export async function film(job: FilmJob, context: Context): Promise<Clip> {
  const { duration } = job.recipe;
  const { patience = PATIENCE, encoder = 'auto' } = job;
  const options = { ffmpeg: job.ffmpeg, patience, signal: context.signal };
  const video = job.video ? new ClipEncoder({ ...job, duration, output: job.video, encoder }, options) : null;
  const capture = job.keepCapture ? new Encoder(losslessTarget(job.keepCapture, job.sound), options) : null;
  const sinks = [video, capture].filter((sink) => sink !== null);

  const progress = context.progress('Recording', duration);
  const picker = new PosterPicker(duration);
  const watchers: FrameWatcher[] = [...job.watchers, { frame() {}, tick: (time) => progress.update(time) }];
  if (job.poster) watchers.push(picker);
  try {
    const recording = await record({ dosbox: job.dosbox, dir: job.dir, patience, watchers, sinks }, context);
    const size = await video?.finish(recording.seconds);
    if (video)
      context.log.debug(`Encoded ${recording.frames} distinct frames with the ${video.name} encoder`);
    await capture?.finish(recording.seconds);
    const bytes = job.video ? await sizeWithin(job.video, job.limits.bytes) : 0;
    if (job.poster) await writePoster(job.poster, picker.best!);
    return { ...recording, ...size, bytes };
  } catch (error) {
    await Promise.all(sinks.map((sink) => sink.discard()));
    throw error;
  } finally {
    progress.stop();
  }
}

async function sizeWithin(video: string, limit: number): Promise<number> {
  const { size } = await stat(video);
  if (size <= limit) return size;
  throw new Failure(
    `The clip had to fit in ${limit} bytes but needs ${size} even at the lowest quality. Shorten its duration.`,
  );
}

async function writePoster(path: string, frame: Frame): Promise<void> {
  await writeFile(path, await frameToPng(frame)).catch((error: unknown) => {
    throw new Failure(`Could not write ${path} (${messageOf(error)}). Check that disk's free space.`);
  });
}
