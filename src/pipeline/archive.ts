import { join } from 'node:path';
import type { Run } from '../steps/archive/archive.js';
import type { ClipRecord, RejectedRecord } from '../steps/archive/record.js';
import { Check } from '../steps/check/check.js';
import type { Rejection } from '../steps/check/rejection.js';
import { writePng } from '../steps/encode/png.js';
import type { Recording } from '../steps/record/record.js';
import type { Staged } from '../steps/stage/stage.js';
import type { App } from './app.js';
import { captureFiles } from './encode.js';
import { countsForModule, type RunJob } from './request.js';

/** One try at a clip. It lacks a recording only if it has a rejection. */
interface Try {
  staged: Staged;
  recording: Recording | null;
  check: Check;
  rejection: Rejection | null;
}

/** Stores a try as a clip that is queued for its destinations, or as a rejection. */
export async function archiveRun(
  { staged, recording, check, rejection }: Try,
  job: RunJob,
  { config }: App,
): Promise<Run<ClipRecord> | Run<RejectedRecord>> {
  const { archive } = job.outbox;
  const { dir, edits } = staged;
  const recipe = { ...staged.recipe, start: recording?.start ?? check.start ?? staged.recipe.start };
  const counted = countsForModule(job, rejection !== null);
  if (rejection) {
    const screenshot = rejection.screenshot ? join(dir, 'capture', 'screenshot.png') : undefined;
    if (screenshot) await writePng(screenshot, rejection.screenshot!);
    return archive.storeRejection({ recipe, reason: rejection.reason, screenshot, edits, counted });
  }
  const { digest, seconds, width, height } = recording!;
  const warning = check.flashing ? config.check.flashing_warning : staged.description.warning;
  const { from, to } = check.cut;
  const clip = {
    recipe: from || to ? { ...recipe, cut: { from: from ?? 0, to: to ?? seconds } } : recipe,
    fingerprint: check.fingerprint.toString(),
    description: { ...staged.description, warning },
    digest,
    dimensions: { width, height },
  };
  return archive.storeClip({ ...clip, edits, counted, ...captureFiles(dir), ...job.addressing });
}
