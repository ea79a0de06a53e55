import { ensureEmulator } from '../emulator/ensure.js';
import { isClip, type Run } from '../steps/archive/archive.js';
import type { ClipRecord } from '../steps/archive/run-record.js';
import { forgetFailedTrial } from '../steps/pick/trials.js';
import type { Staged } from '../steps/stage/stage.js';
import { withScratch } from '../system/scratch.js';
import { capture } from './capture.js';
import { captureFiles, effectsOn } from './encode.js';
import { openPicker } from './pick.js';
import { type Outcome, post, postWithoutClip } from './post.js';
import { type RunJob, sizeLimitOf } from './request.js';
import { stageRun } from './stage.js';
import { Tries } from './tries.js';
import { takeUpcoming } from './upcoming.js';
import { archiveRun, type CheckedTry, checkFor, verdictOn } from './verdict.js';

/** Posts an upcoming clip if the job prefers one and one is ready. Otherwise it makes a new clip and posts that. */
export async function runPipeline(job: RunJob): Promise<Outcome> {
  const upcoming = job.preferUpcoming ? await takeUpcoming(job) : undefined;
  const clip = upcoming ?? (await makeClip(job).catch((error: unknown) => postWithoutClip(error, job)));
  return post(clip, job);
}

/**
 * Picks, stages, records, encodes, checks and archives one module after another, until one gives a clip. `tries` is
 * told of each module that does not, and throws when the run should give up.
 */
export async function makeClip(job: RunJob): Promise<Run<ClipRecord>> {
  const { app } = job;
  const picker = await openPicker(job, job.outbox.archive, app);
  await ensureEmulator(app.config.paths, app.context);
  const tries = new Tries(picker.candidates, job);
  for (;;) {
    const picked = picker.pick(tries.excluded());
    const run = await withScratch(async (dir) => {
      const staged = await stageRun({ ...job, picked, dir }, app).catch((error: unknown) =>
        tries.stagingFailed(picked, error),
      );
      if (!staged) return undefined;
      if (job.avoidWarnings && staged.description.sensitive) return tries.skipSensitive(picked);

      const checked = await recordAndCheck(staged, job).catch((error: unknown) =>
        tries.recordingFailed(picked, error),
      );
      if (!checked) return undefined;
      await tries.reportEarlierErrors();
      if (!checked.rejection && job.check !== false) await forgetFailedTrial(picked, app.context.log);

      return archiveRun(checked, job);
    });
    if (isClip(run)) return run;
    if (run) await tries.rejected(run);
  }
}

/** Recording, encoding and checking run at the same time, on one stream of frames. */
async function recordAndCheck(staged: Staged, job: RunJob): Promise<CheckedTry> {
  const { app, keepCapture } = job;
  const { dir, recipe, description } = staged;
  app.context.log.info(`Recording ${recipe.unit}, module ${recipe.module}, with seed ${recipe.seed}`);

  const filters = await effectsOn({ recipe, caption: description.caption }, app);
  const encode = { ...captureFiles(dir), keepCapture, filters, maxBytes: sizeLimitOf(job) };
  const check = checkFor(staged, job);
  const recording = await capture({ record: staged, encode, check }, app);
  const rejection = await verdictOn({ staged, recording, check }, job);
  return { staged, recording, check, rejection };
}
