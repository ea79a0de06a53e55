import { Check } from '../steps/check/check.js';
import type { Rejection } from '../steps/check/rejection.js';
import type { Recording } from '../steps/record/record.js';
import type { Staged } from '../steps/stage/stage.js';
import { redact } from '../system/secrets.js';
import type { App } from './app.js';
import { captureFiles } from './encode.js';
import type { RunJob } from './request.js';

export function checkFor({ recipe, normal }: Staged, job: RunJob, { config, extensions }: App): Check {
  // An extension may accept what we reject, and needs the whole clip to tell.
  const stopEarly = job.check !== false && !extensions.hooks.has('verdict');
  return new Check({ recipe, normal, flashing: config.check.flashing, stopEarly });
}

/** Why a recording is no clip, if it is none. The first extension that answers overrides the check. */
export async function verdictOn(
  { dir, recipe, description }: Staged,
  recording: Recording | null,
  check: Check,
  job: RunJob,
  { config, extensions }: App,
): Promise<Rejection | null> {
  if (!recording) return check.rejection;
  if (job.check === false) return null;
  const verdict = await extensions.hooks.ask('verdict', {
    recipe: { ...recipe, start: check.start ?? recipe.start },
    caption: description.caption,
    ...captureFiles(dir),
    rejection: check.rejection?.reason.message ?? null,
  });
  if (!verdict) return check.rejection;
  if (verdict.accept) return null;
  const reason = { code: 'extension', message: redact(verdict.reason, config.secrets) } as const;
  return { ...check.note(reason), reason };
}
