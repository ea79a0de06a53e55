import { ensureEmulator } from '../emulator/ensure.js';
import { isClip, type Run } from '../steps/archive/archive.js';
import type { ClipRecord } from '../steps/archive/run-record.js';
import { forgetFailedTrial } from '../steps/pick/trials.js';
import { withScratch } from '../system/scratch.js';
import { capture } from './capture.js';
import { captureFiles, effectsOn } from './encode.js';
import { openPicker } from './pick.js';
import { type Outcome, post, postWithoutClip } from './post.js';
import type { RunJob } from './request.js';
import { stageRun } from './stage.js';
import { Tries } from './tries.js';
import { takeUpcoming } from './upcoming.js';
import { archiveRun, checkFor, verdictOn } from './verdict.js';

/** Pick, stage, record, encode, check and archive, until a try gives a clip. `tries` throws once none is left. */
export async function makeClip(job: RunJob): Promise<Run<ClipRecord>> {
  const { app, keepCapture } = job;
  const picker = await openPicker(job, job.outbox.archive, app);
  await ensureEmulator(app.config.paths, app.context);
  const tries = new Tries(picker.candidates, job);
  for (;;) {
    const run = await withScratch(async (dir) => {
      const picked = (tries.current = picker.pick(tries.excluded()));
      const staged = await stageRun({ ...job, picked, dir }, app);
      if (!tries.shouldRecord(staged)) return undefined;
      const { recipe, description } = staged;
      app.context.log.info(`Recording ${recipe.unit}, module ${recipe.module}, with seed ${recipe.seed}`);

      const filters = await effectsOn({ recipe, caption: description.caption }, app);
      const maxBytes = job.wholeLength || job.check === false ? undefined : app.config.record.megabytes * 1e6;
      const encode = { ...captureFiles(dir), keepCapture, filters, maxBytes };
      const check = checkFor(staged, job);
      const recording = await capture({ record: staged, encode, check }, app);
      const rejection = await verdictOn({ staged, recording, check }, job);
      await tries.recorded();
      if (!rejection && job.check !== false) await forgetFailedTrial(picked, app.context.log);

      return archiveRun({ staged, recording, check }, rejection, job);
    }).catch((error: unknown) => tries.failed(error));
    if (isClip(run)) return run;
    if (run) await tries.rejected(run);
  }
}

/** Posts a clip that was made ahead, or else a new one. */
export async function runPipeline(job: RunJob): Promise<Outcome> {
  const upcoming = job.preferUpcoming ? await takeUpcoming(job) : undefined;
  const clip = upcoming ?? (await makeClip(job).catch((error: unknown) => postWithoutClip(error, job)));
  return post(clip, job);
}
