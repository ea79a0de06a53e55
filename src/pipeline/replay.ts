import { existsSync } from 'node:fs';
import { Fault } from '../plugins/destinations/fault.js';
import { findUnit, loadLibrary } from '../plugins/units/library.js';
import type { PayloadHash } from '../recipe.js';
import type { Run } from '../steps/archive/archive.js';
import type { ClipRecord, RejectedRecord } from '../steps/archive/record.js';
import { FAILED } from '../steps/archive/suspended.js';
import { convertClip } from '../steps/encode/convert.js';
import { UNCUT } from '../steps/encode/cut.js';
import type { EncodeJob } from '../steps/encode/encode.js';
import { ffmpegOptions } from '../steps/encode/ffmpeg.js';
import { missingZips } from '../steps/pick/availability.js';
import { zipsFor } from '../steps/pick/picked.js';
import { DIGEST_VERSION } from '../steps/record/digest.js';
import { restage, type Staged } from '../steps/stage/stage.js';
import { Failure, UsageError } from '../system/errors.js';
import { findByName } from '../system/names.js';
import { withScratch } from '../system/scratch.js';
import { demoImage, findImage } from '../windows/image.js';
import type { App } from './app.js';
import { capture } from './capture.js';
import { captureFiles, effectsOn } from './encode.js';
import { stageRun } from './stage.js';

type RecordedRun = Run<ClipRecord | RejectedRecord>;

export interface Replayed {
  /** Whether each is as the stored digest says; null for a rejected run, which has none. */
  frames: boolean | null;
  sound: boolean | null;
  changedPayloads: string[];
}

/** Makes an archived run's frames and sound again, and compares them with its digest. It writes the files that are named. */
export function replay(
  run: RecordedRun,
  { keepCapture, out }: { keepCapture?: string; out?: string },
  app: App,
): Promise<Replayed> {
  return withScratch(async (dir) => {
    const video = out && captureFiles(dir).video;
    const replayed = await recordAgain(run, dir, { video, keepCapture }, app);
    if (video) await convertClip(video, out, ffmpegOptions(app.config, app.context.signal));
    return replayed;
  });
}

/** Records a pruned clip again, into its place. With `exactly`, only the very same frames will do. */
export function restoreClip(run: Run<ClipRecord>, how: { exactly: boolean }, app: App): Promise<void> {
  const { recipe, description } = run.record;
  return withScratch(async (dir) => {
    const { video } = captureFiles(dir);
    const filters = await effectsOn({ recipe, caption: description.caption }, app);
    const { frames } = await recordAgain(run, dir, { video, filters }, app);
    if (!frames && how.exactly)
      throw new Fault('refused', 'its clip was pruned, and recording it again gives other frames');
    if (!frames) app.context.log.warn(`The frames of run ${run.id} are not what they were.`);
    await convertClip(video, run.video, ffmpegOptions(app.config, app.context.signal));
  });
}

async function recordAgain(run: RecordedRun, dir: string, files: EncodeJob, app: App): Promise<Replayed> {
  const { recipe } = run.record;
  if (run.record.kind === 'rejected' && run.record.reason.code === FAILED) {
    const again = `dotscr run --unit ${recipe.unit} --module "${recipe.module}" --seed ${recipe.seed} --no-post`;
    throw new UsageError(`Run ${run.id} failed before it had a whole recipe. Try it again with: ${again}`);
  }
  const digest = run.record.kind === 'clip' ? run.record.digest : undefined;
  const digestVersion = digest?.version ?? 1;
  if (digestVersion > DIGEST_VERSION)
    throw new Failure(`Run ${run.id} was made by a later dotscr. Upgrade dotscr.`);
  const staged = await stageAgain(run, dir, app);
  const changedPayloads = changed(recipe.payloads, staged.recipe.payloads);
  // Said at once, since a changed payload may also keep the recording from finishing.
  for (const name of changedPayloads) app.context.log.warn(`The payload ${name} has changed since that run.`);
  const made = await capture(
    { record: { ...staged, digestVersion }, encode: { ...files, cut: () => recipe.cut ?? UNCUT } },
    app,
  );
  return {
    frames: digest ? made.digest.frames === digest.frames : null,
    sound: digest ? made.digest.sound === digest.sound : null,
    changedPayloads,
  };
}

/** From the run's stored edits. A run of dotscr 0.1 has none, so its unit and its theme make them again. */
async function stageAgain(run: RecordedRun, dir: string, app: App): Promise<Pick<Staged, 'dir' | 'recipe'>> {
  const { edits } = run;
  const { recipe } = run.record;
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
