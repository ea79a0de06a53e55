import { existsSync } from 'node:fs';
import { findUnit, loadLibrary } from '../plugins/units/library.js';
import type { PayloadHash } from '../recipe.js';
import type { Run } from '../steps/archive/archive.js';
import type { ClipRecord, RejectedRecord } from '../steps/archive/record.js';
import { convertClip } from '../steps/encode/convert.js';
import { missingZips } from '../steps/pick/availability.js';
import { zipsFor } from '../steps/pick/picked.js';
import { DIGEST_VERSION } from '../steps/record/digest.js';
import { restage } from '../steps/stage/restage.js';
import type { Staged } from '../steps/stage/stage.js';
import { Failure, UsageError } from '../system/errors.js';
import { findByName } from '../system/names.js';
import { withScratch } from '../system/scratch.js';
import { demoImage, findImage } from '../windows/image.js';
import type { App } from './app.js';
import { capture } from './capture.js';
import { captureFiles } from './encode.js';
import { stageRun } from './stage.js';

export interface Replayed {
  /** Whether each is as the stored digest says; null for a rejected run, which has none. */
  frames: boolean | null;
  sound: boolean | null;
  changedPayloads: string[];
}

/** Makes an archived run's frames and sound again, and compares them with its digest. It writes the files that are named. */
export function replay(
  run: Run<ClipRecord | RejectedRecord>,
  { keepCapture, out }: { keepCapture?: string; out?: string },
  app: App,
): Promise<Replayed> {
  const digest = run.record.kind === 'clip' ? run.record.digest : undefined;
  const digestVersion = digest?.version ?? 1;
  if (digestVersion > DIGEST_VERSION)
    throw new Failure(`Run ${run.id} was made by a later dotscr. Upgrade dotscr.`);
  return withScratch(async (dir) => {
    const staged = await stageAgain(run, dir, app);
    const changedPayloads = changed(run.record.recipe.payloads, staged.recipe.payloads);
    // Said at once, since a changed payload may also keep the recording from finishing.
    for (const name of changedPayloads)
      app.context.log.warn(`The payload ${name} has changed since that run.`);
    const video = out && captureFiles(dir).video;
    const made = await capture({ record: { ...staged, digestVersion }, encode: { video, keepCapture } }, app);
    if (video) await convertClip(video, out, app.config.paths.ffmpeg, app.context.signal);
    return {
      frames: digest ? made.digest.frames === digest.frames : null,
      sound: digest ? made.digest.sound === digest.sound : null,
      changedPayloads,
    };
  });
}

/** From the run's stored edits. A run of dotscr 0.1 has none, so its unit and its theme make them again. */
async function stageAgain(
  { record: { recipe }, edits }: Run<ClipRecord | RejectedRecord>,
  dir: string,
  app: App,
): Promise<Pick<Staged, 'dir' | 'recipe'>> {
  const { config, context } = app;
  const image = await (recipe.image === 'demo'
    ? demoImage(config.paths.payloads)
    : findImage({ ...config.paths, payloadsNamed: true }, context.log));
  const needs = { payload: recipe.payloads.slice(1).map(({ name }) => name) };
  const missing = missingZips(needs, image);
  if (missing.length > 0)
    throw new UsageError(`That run needs ${missing.join(' and ')}, missing from ${image.folder}.`);
  if (existsSync(edits)) return restage({ dir, recipe, zips: zipsFor(needs, image), edits }, context);
  const unit = findUnit(await loadLibrary(config.paths.units), recipe.unit);
  const module = findByName(unit.modules, ({ name }) => name, recipe.module, `${unit.name} module`);
  return stageRun({ picked: { unit, module, image, seed: recipe.seed }, dir, recipe }, app);
}

function changed(then: PayloadHash[], now: PayloadHash[]): string[] {
  const lacking = (some: PayloadHash[], others: PayloadHash[]): string[] =>
    some
      .filter((a) => !others.some((b) => a.name === b.name && a.sha256 === b.sha256))
      .map(({ name }) => name);
  return [...new Set([...lacking(then, now), ...lacking(now, then)])];
}
