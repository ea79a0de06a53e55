import type { Recipe } from '../recipe.js';
import { isShown } from '../steps/archive/record.js';
import { Check } from '../steps/check/check.js';
import { areAlike } from '../steps/check/fingerprint.js';
import type { Rejection } from '../steps/check/rejection.js';
import type { Recording } from '../steps/record/record.js';
import type { Staged } from '../steps/stage/stage.js';
import { redact } from '../system/errors.js';
import { ageOf, DAY_MS } from '../system/time.js';
import type { App } from './app.js';
import { captureFiles } from './encode.js';
import type { RunJob } from './request.js';

/** How far back a clip is compared with those that were posted. */
const RECENT = { milliseconds: 14 * DAY_MS, runs: 1000 };

export function checkFor({ recipe, normal }: Staged, job: RunJob, { config, extensions }: App): Check {
  // An extension may accept what we reject, and needs the whole clip to tell.
  const stopEarly = job.check !== false && !extensions.hooks.has('verdict');
  return new Check({
    recipe,
    normal,
    flashing: config.check.flashing,
    stopEarly,
    uncut: job.check === false,
  });
}

/** Why a recording is rejected, if it is. The first extension that answers overrides the check. */
export async function verdictOn(
  { dir, recipe, description }: Staged,
  recording: Recording | null,
  check: Check,
  job: RunJob,
  { config, context, extensions }: App,
): Promise<Rejection | null> {
  if (!recording) return check.rejection;
  if (job.check === false) return null;
  const earlier = check.rejection ? undefined : findSimilarClip(recipe, check, job, context.now());
  if (earlier)
    check.addRejection({ code: 'repeat', message: `the clip is nearly the same as that of run ${earlier}` });
  const verdict = await extensions.hooks.ask('verdict', {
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

/** The id of a recent post that looks like this one. A reply may repeat one, and so may an owner who gives its seed. */
function findSimilarClip(recipe: Recipe, check: Check, job: RunJob, now: Date): string | undefined {
  if (job.addressing.destinations.length === 0 || job.replyTo) return undefined;
  const fingerprint = check.fingerprint.toString();
  let read = 0;
  for (const { id, record } of job.outbox.archive.newestFirst()) {
    if (++read > RECENT.runs || ageOf(record.createdAt, now) > RECENT.milliseconds) break;
    if (record.kind !== 'clip' || !isShown(record) || record.recipe.module !== recipe.module) continue;
    if (record.recipe.seed !== job.seed && areAlike(fingerprint, record.fingerprint ?? '')) return id;
  }
  return undefined;
}
