import { isClip, type Run } from '../steps/archive/archive.js';
import type { ClipRecord } from '../steps/archive/record.js';
import { forgetFailedTrial } from '../steps/pick/trials.js';
import { withScratch } from '../system/scratch.js';
import type { App } from './app.js';
import { archiveRun } from './archive.js';
import { capture } from './capture.js';
import { checkFor, verdictOn } from './check.js';
import { encodeJobFor } from './encode.js';
import { openPicker } from './pick.js';
import { type Outcome, post, postWithoutClip } from './post.js';
import type { RunJob } from './request.js';
import { stageRun } from './stage.js';
import { Tries } from './tries.js';

/** Pick, stage, record, encode, check and archive, until a try gives a clip. `tries` throws once none is left. */
async function makeClip(job: RunJob, app: App): Promise<Run<ClipRecord>> {
  const picker = await openPicker(job, job.outbox.archive, app);
  const tries = new Tries(picker.candidates, job, app);
  for (;;) {
    const run = await withScratch(async (dir) => {
      const picked = (tries.current = picker.pick(tries.excluded()));
      const staged = await stageRun({ ...job, picked, dir }, app);
      const { unit, module, seed } = staged.recipe;
      app.context.log.info(`Recording ${unit}, module ${module}, with seed ${seed}`);

      const encode = await encodeJobFor(staged, job, app);
      const check = checkFor(staged, job, app);
      const recording = await capture({ record: staged, encode, check }, app);
      const rejection = await verdictOn(staged, recording, check, job, app);
      await tries.recorded();
      if (!rejection && job.check !== false) await forgetFailedTrial(picked, app.context.log);

      return archiveRun({ staged, recording, check, rejection }, job, app);
    }).catch((error: unknown) => tries.failed(error));
    if (isClip(run)) return run;
    if (run) await tries.rejected(run);
  }
}

export async function runPipeline(job: RunJob, app: App): Promise<Outcome> {
  const clip = await makeClip(job, app).catch((error: unknown) => postWithoutClip(error, job, app));
  return post(clip, job, app);
}
