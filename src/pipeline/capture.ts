import { GuestCrash } from '../emulator/dosbox.js';
import { ensureEmulator } from '../emulator/ensure.js';
import { StopRecording } from '../emulator/frame.js';
import { ensureX264 } from '../emulator/x264-build.js';
import { Check } from '../steps/check/check.js';
import { type EncodeJob, Encoding } from '../steps/encode/encode.js';
import { ffmpegOptions } from '../steps/encode/ffmpeg.js';
import { record, type Recording, type RecordJob } from '../steps/record/record.js';
import type { Staged } from '../steps/stage/stage.js';
import type { App } from './app.js';

/** Three steps that work side by side, on one stream of frames. */
export interface CaptureJob {
  record: Pick<Staged, 'dir' | 'recipe'> & Partial<Pick<RecordJob, 'watchers' | 'digestVersion'>>;
  encode?: EncodeJob;
  check?: Check;
}

type Unwatched = { record: { watchers?: undefined }; check?: undefined };

/**
 * Records a staged folder, and encodes and checks it at the same time. The size in the result is the video's, if
 * there is one. There is no result if a watcher stopped the recording. A failure leaves no process and no file.
 */
export function capture(job: CaptureJob & Unwatched, app: App): Promise<Recording>;
export function capture(job: CaptureJob, app: App): Promise<Recording | null>;
export async function capture(
  job: CaptureJob,
  { config, context, extensions }: App,
): Promise<Recording | null> {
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
  await extensions.hooks.tell('emulatorStart', { recipe });
  const progress = context.progress('Recording', recipe.duration);
  const watchers = [...(check ? [check] : []), ...others, { tick: progress.update }];
  let result: Recording | null = null;
  try {
    const recording = await record(
      { ...job.record, dosbox, timeoutMs: ffmpeg.timeoutMs, watchers, sinks: [encoding.sink] },
      context,
    );
    result = { ...recording, ...(await encoding.finish(recording.seconds)) };
  } catch (error) {
    await encoding.discard();
    if (check && error instanceof GuestCrash)
      check.addRejection({ code: 'short', message: `the clip is short. ${error.message}` });
    else if (!(error instanceof StopRecording)) throw error;
  } finally {
    progress.stop();
    await extensions.hooks.tell('emulatorExit', { recipe, ok: result !== null });
  }
  return result;
}
