import { join } from 'node:path';
import type { Run } from '../steps/archive/archive.js';
import { type ClipRecord, dateOf, type RejectedRecord } from '../steps/archive/run-record.js';
import { Check } from '../steps/check/check.js';
import { areAlike } from '../steps/check/fingerprint.js';
import type { Rejection } from '../steps/check/rejection.js';
import { writePng } from '../steps/encode/png.js';
import type { Staged } from '../steps/stage/stage.js';
import { redact } from '../system/errors.js';
import { ageOf, DAY_MS } from '../system/time.js';
import type { Captured } from './capture.js';
import { captureFiles } from './encode.js';
import { upcomingAndPostedClips } from './pick.js';
import { isRandomPick, type RunJob } from './request.js';

/** How far back a clip is compared with those that were posted. */
const RECENT_MS = 14 * DAY_MS;

/** One attempt to record a clip. `recording` is null only if the check rejected it before the end. */
interface Try {
  staged: Staged;
  recording: Captured | null;
  check: Check;
}

export interface CheckedTry extends Try {
  /** Null if the clip was accepted. */
  rejection: Rejection | null;
}

export function checkFor({ recipe, normal }: Staged, job: RunJob): Check {
  const { config, extensions } = job.app;
  const uncut = job.check === false;
  // A `verdict` hook may accept a clip that the check rejects, so it needs the recording to go on to the end.
  const stopEarly = !uncut && !extensions.hooks.has('verdict');
  const flashing = job.avoidWarnings ? 'skip' : config.check.flashing;
  return new Check({ recipe, normal, flashing, stopEarly, uncut });
}

/** Why a recording is rejected, if it is. The first extension that answers overrides the check. */
export async function verdictOn({ staged, recording, check }: Try, job: RunJob): Promise<Rejection | null> {
  const { dir, recipe, description } = staged;
  const { config, extensions } = job.app;
  if (!recording) return check.rejection;
  if (job.check === false) return null;
  const earlier = check.rejection ? undefined : findSimilarClip(recipe.module, check, job);
  if (earlier)
    check.addRejection({ code: 'repeat', message: `the clip is nearly the same as that of run ${earlier}` });
  const verdict = await extensions.hooks.firstResult('verdict', {
    recipe: { ...recipe, start: check.start ?? recipe.start },
    caption: description.caption,
    ...captureFiles(dir),
    rejection: check.rejection?.reason.message ?? null,
  });
  if (!verdict) return check.rejection;
  if (verdict.accept) return null;
  const reason = { code: 'extension', message: redact(verdict.reason, config.secrets) } as const;
  return { ...check.addRejection(reason), reason };
}

/**
 * The id of a recent or upcoming clip that looks the same as this one. A reply and a clip that is not posted are
 * never compared. Nor is an earlier clip whose seed the owner has given with `--seed`, to repeat it on purpose.
 */
function findSimilarClip(module: string, check: Check, job: RunJob): string | undefined {
  if (job.addressing.destinations.length === 0 || job.replyTo) return undefined;
  const fingerprint = check.fingerprint.toString();
  for (const record of upcomingAndPostedClips(job.outbox.archive)) {
    // An old run does not end the search, since the clock may have been wrong when it was made.
    const isRecent = record.upcoming ?? ageOf(dateOf(record), job.app.context.now()) <= RECENT_MS;
    if (!isRecent || record.recipe.module !== module || record.recipe.seed === job.seed) continue;
    if (areAlike(fingerprint, record.fingerprint ?? '')) return record.id;
  }
  return undefined;
}

/** Stores a try as a clip that is queued for its destinations, or as a rejection. */
export async function archiveRun(
  { staged, recording, check, rejection }: CheckedTry,
  job: RunJob,
): Promise<Run<ClipRecord> | Run<RejectedRecord>> {
  const { archive } = job.outbox;
  const { dir, edits } = staged;
  const recipe = { ...staged.recipe, start: recording?.start ?? check.start ?? staged.recipe.start };
  // A rejection counts towards a suspension only in an ordinary random pick. A clip that passed the check ends a
  // suspension, unless it is a reply to someone's request.
  const counted = rejection ? isRandomPick(job) && !job.avoidWarnings : job.check !== false && !job.replyTo;
  if (rejection) {
    const screenshot = rejection.screenshot ? join(dir, 'capture', 'screenshot.png') : undefined;
    if (screenshot) await writePng(screenshot, rejection.screenshot!);
    return archive.storeRejection({ recipe, reason: rejection.reason, screenshot, edits, counted });
  }
  const { digest, cut, stop, width, height } = recording!;
  const warning = check.flashing ? job.app.config.check.flashing_warning : staged.description.warning;
  const clip = {
    recipe: { ...recipe, ...(cut && { cut }), ...(stop && { stop }) },
    description: { ...staged.description, warning },
    digest,
    dimensions: { width, height },
    fingerprint: check.fingerprint.toString(),
  };
  return archive.storeClip({ ...clip, edits, counted, ...captureFiles(dir), ...job.addressing });
}
