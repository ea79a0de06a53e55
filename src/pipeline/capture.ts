import { GuestCrash } from '../emulator/dosbox.js';
import { ensureEmulator } from '../emulator/ensure.js';
import { MAX_SOUND_LAG, StopRecording } from '../emulator/frame.js';
import { ensureX264 } from '../emulator/x264-build.js';
import type { Recipe } from '../recipe.js';
import { Check } from '../steps/check/check.js';
import { formatSeconds } from '../steps/check/rules.js';
import { clipLength } from '../steps/encode/cut.js';
import { type EncodeJob, Encoding } from '../steps/encode/encode.js';
import { ffmpegOptions } from '../steps/encode/ffmpeg.js';
import { record, type Recording, type RecordJob } from '../steps/record/record.js';
import type { Staged } from '../steps/stage/stage.js';
import type { App } from './app.js';

/** The record, encode and check steps, which run at the same time on one stream of frames. */
export interface CaptureJob {
  record: Pick<Staged, 'dir' | 'recipe'> &
    Partial<Pick<RecordJob, 'watchers' | 'digestVersion' | 'isEnough'>>;
  encode?: EncodeJob;
  check?: Check;
}

export type Captured = Recording & Pick<Recipe, 'cut'>;

type Unwatched = { record: { watchers?: undefined }; check?: undefined };

/**
 * Records a staged folder, and encodes and checks it at the same time. The size in the result is the video's, if
 * there is one. There is no result if a watcher stopped the recording. A failure leaves no process and no file.
 */
export function capture(job: CaptureJob & Unwatched, app: App): Promise<Captured>;
export function capture(job: CaptureJob, app: App): Promise<Captured | null>;
export async function capture(
  job: CaptureJob,
  { config, context, extensions }: App,
): Promise<Captured | null> {
  const { recipe, watchers: others = [] } = job.record;
  const { check } = job;
  const dosbox = await ensureEmulator(config.paths, context);
  const ffmpeg = ffmpegOptions(config, context.signal);
  const x264 = job.encode?.video ? await ensureX264(config.paths.cache, context.signal) : undefined;
  if (x264?.problem) context.log.info(x264.problem);
  const encoding = new Encoding(
    { cut: check && (() => check.cut), ...job.encode },
    job.record,
    { constantRate: config.record.constant_rate, x264: x264?.path },
    ffmpeg,
  );
  await extensions.hooks.emit('emulatorStart', { recipe });
  const progress = context.progress('Recording', recipe.duration);
  const watchers = [...(check ? [check] : []), ...others, { tick: progress.update }];
  const isEnough = (time: number): boolean =>
    time >= (encoding.fullAt ?? Infinity) + MAX_SOUND_LAG || (job.record.isEnough?.(time) ?? false);
  let result: Captured | null = null;
  try {
    const recording = await record(
      { ...job.record, dosbox, timeoutMs: ffmpeg.timeoutMs, watchers, sinks: [encoding.sink], isEnough },
      context,
    );
    result = { ...recording, ...(await encoding.finish(recording.seconds)) };
    if (encoding.fullAt !== undefined)
      context.log.info(
        `The clip ends after ${formatSeconds(clipLength({ ...recipe, cut: result.cut }))}, to stay within [record] megabytes`,
      );
  } catch (error) {
    await encoding.discard();
    if (check && error instanceof GuestCrash)
      check.addRejection({ code: 'short', message: `the clip is short. ${error.message}` });
    else if (!(error instanceof StopRecording)) throw error;
  } finally {
    progress.stop();
    await extensions.hooks.emit('emulatorExit', { recipe, ok: result !== null });
  }
  return result;
}
