import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Addressing, Archive, Run } from '../steps/archive/archive.js';
import type { ClipRecord, RejectedRecord } from '../steps/archive/record.js';
import { Check } from '../steps/check/check.js';
import type { Rejection } from '../steps/check/rejection.js';
import type { Host } from '../plugins/extensions/extensions.js';
import { filtersFor } from '../steps/encode/overlays.js';
import type { Picked } from '../steps/pick/pick.js';
import type { VideoLimits } from '../plugins/destinations/destination.js';
import { frameToPng } from '../steps/encode/png.js';
import type { Staged } from '../steps/stage/stage.js';
import { normalOf } from '../plugins/units/normal.js';
import { judgedTake } from './judged-take.js';
import { prepare } from './stage.js';
import type { RunOptions } from '../plugins/extensions/run-request.js';
import { captureFiles } from './take.js';

export interface Order extends RunOptions {
  archive: Archive;
  addressing: Addressing;
  limits: VideoLimits | undefined;
}

/** stage -> record, encode and check -> archive, as a clip or as a rejection. */
export async function attempt(
  picked: Picked,
  dir: string,
  order: Order,
  host: Host,
): Promise<{ clip: Run<ClipRecord> } | { rejected: Run<RejectedRecord> }> {
  const { archive, settings, duration, realtime, keepCapture, limits } = order;
  const staged = await prepare({ picked, dir, settings, duration, realtime }, host);
  const { recipe, description } = staged;
  host.context.log.info(`Recording ${recipe.unit}, module ${recipe.module}, with seed ${recipe.seed}`);
  const about = { recipe, caption: description.caption };
  const filters = filtersFor(await host.hooks.chain('video', { overlays: [], filters: [] }, about));

  const checked = order.check !== false;
  const check = new Check({
    recipe,
    normal: normalOf(picked.unit, picked.module, staged),
    flashing: host.config.check.flashing,
    // An extension may accept what we reject, and needs the whole clip to tell.
    giveUp: checked && !host.hooks.has('verdict'),
  });
  const files = captureFiles(dir);
  const clip = await judgedTake(staged, { ...files, limits, filters, realtime, keepCapture }, check, host);
  const found = { ...staged, recipe: { ...recipe, start: check.start ?? recipe.start } };

  if (!clip) return { rejected: await keep(found, check.rejection!, archive) };
  const rejection = checked ? await verdictOn(found, check, host) : null;
  if (rejection) return { rejected: await keep(found, rejection, archive) };
  const warning = check.flashing ? host.config.check.flashing_warning : description.warning;
  return {
    clip: await archive.storeClip({
      recipe: { ...recipe, start: clip.start },
      description: { ...description, warning },
      digest: clip.digest,
      dimensions: { width: clip.width, height: clip.height },
      ...files,
      ...order.addressing,
    }),
  };
}

/** The first extension that answers overrides the check. */
async function verdictOn(
  { dir, recipe, description }: Staged,
  check: Check,
  host: Host,
): Promise<Rejection | null> {
  const verdict = await host.hooks.ask('verdict', {
    recipe,
    caption: description.caption,
    ...captureFiles(dir),
    rejection: check.rejection?.reason.message ?? null,
  });
  if (!verdict) return check.rejection;
  if (verdict.accept) return null;
  const reason = { code: 'extension', message: host.surroundings.blank(verdict.reason) } as const;
  return { ...check.note(reason), reason };
}

async function keep(
  { dir, recipe }: Staged,
  rejection: Rejection,
  archive: Archive,
): Promise<Run<RejectedRecord>> {
  const { reason } = rejection;
  if (!rejection.screenshot) return archive.storeRejection({ recipe, reason });
  const screenshot = join(dir, 'capture', 'screenshot.png');
  await writeFile(screenshot, await frameToPng(rejection.screenshot));
  return archive.storeRejection({ recipe, reason, screenshot });
}
