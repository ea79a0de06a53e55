import type { RunResult } from '../plugins/extensions/extension.js';
import { Archive, type Run } from '../steps/archive/archive.js';
import type { ClipRecord } from '../steps/archive/run-record.js';
import { copyClip, exportCapture, isTheClip } from '../steps/encode/export.js';
import { ffmpegOptions } from '../steps/encode/ffmpeg.js';
import { withScratch } from '../system/scratch.js';
import type { App } from './app.js';
import { effectsOn, losslessFile } from './encode.js';
import type { Outcome } from './post.js';
import { replay } from './replay.js';
import { type RunOptions, takesAnyClip } from './request.js';
import { runCycle } from './run.js';

/** Makes a run, gives its result to `report`, and then writes its clip to `out`, if that is named. */
export function runAndExport(
  { out, ...options }: RunOptions & { out?: string },
  report: (result: RunResult) => void,
  app: App,
): Promise<Outcome> {
  const work = async (keepCapture = options.keepCapture): Promise<Outcome> => {
    const outcome = await runCycle({ ...options, keepCapture }, app);
    report(outcome.result);
    if (out) await exportRun(outcome.result, out, keepCapture, app);
    return outcome;
  };
  // A run that keeps its lossless frames cannot post an upcoming clip. So a plain run gets the frames from a replay
  // instead.
  const canReplay = takesAnyClip(options) && !options.realtime;
  const needsFrames = out && !isTheClip({ out }) && !options.keepCapture && !canReplay;
  return needsFrames ? withScratch((dir) => work(losslessFile(dir))) : work();
}

async function exportRun(
  result: RunResult,
  out: string,
  capture: string | undefined,
  app: App,
): Promise<void> {
  if (isTheClip({ out })) return copyClip(result.video, out);
  const run = new Archive(app.config.paths.archive, app.context).find(result.id) as Run<ClipRecord>;
  const { recipe, description } = run.record;
  const filters = await effectsOn({ recipe, caption: description.caption }, app);
  if (capture) await exportCapture(capture, { out, filters }, ffmpegOptions(app.config, app.context.signal));
  else await replay(run, { out, filters }, app);
}
