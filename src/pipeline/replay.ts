import { existsSync } from 'node:fs';
import { FRAME_RATE, MAX_SOUND_LAG } from '../emulator/frame.js';
import { Fault } from '../plugins/destinations/fault.js';
import { findUnit, loadLibrary } from '../plugins/units/library.js';
import type { PayloadHash, Recipe } from '../recipe.js';
import type { Run } from '../steps/archive/archive.js';
import type { ClipRecord, RejectedRecord } from '../steps/archive/run-record.js';
import { FAILED } from '../steps/archive/suspended.js';
import { excerptOf, UNCUT } from '../steps/encode/cut.js';
import type { EncodeJob } from '../steps/encode/encode.js';
import { copyClip, type Export, exportCapture, formatOf, isTheClip } from '../steps/encode/export.js';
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
import { captureFiles, effectsOn, losslessFile } from './encode.js';
import { stageRun } from './stage.js';

type RecordedRun = Run<ClipRecord | RejectedRecord>;

export interface Replayed {
  /**
   * Whether the frames, and the sound, match the stored digest. Both are null for an excerpt, and for a rejected run,
   * which has no digest.
   */
  frames: boolean | null;
  sound: boolean | null;
  excerpt: boolean;
  changedPayloads: string[];
}

/** The files to write. With `from` or `duration`, in seconds of the clip, they show only that excerpt. */
export interface ReplayOptions extends Partial<Export> {
  keepCapture?: string;
  from?: number;
  duration?: number;
}

/** Makes an archived run's frames and sound again, and compares them with its digest. It writes the files that are named. */
export function replay(run: RecordedRun, options: ReplayOptions, app: App): Promise<Replayed> {
  const { out, width, filters, from } = options;
  const isStill = out !== undefined && formatOf(out) === '.png' && !options.keepCapture;
  const seconds = isStill ? 1 / FRAME_RATE : options.duration;
  const excerpt = (from ?? seconds) === undefined ? undefined : excerptOf(run.record.recipe, from, seconds);
  return withScratch(async (dir) => {
    const video = out && isTheClip({ out, width }) ? captureFiles(dir).video : undefined;
    const keepCapture = options.keepCapture ?? (out && !video ? losslessFile(dir) : undefined);
    const replayed = await recordAgain(run, dir, { video, keepCapture, excerpt }, app);
    if (out && video) await copyClip(video, out);
    else if (out)
      await exportCapture(
        keepCapture!,
        { out, width, filters },
        ffmpegOptions(app.config, app.context.signal),
      );
    return replayed;
  });
}

/**
 * Records a pruned clip again, and puts it back in the archive. With `exactly`, it throws if the frames or the sound
 * differ from the original's.
 */
export function restoreClip(run: Run<ClipRecord>, how: { exactly: boolean }, app: App): Promise<void> {
  const { recipe, description } = run.record;
  return withScratch(async (dir) => {
    const { video } = captureFiles(dir);
    const filters = await effectsOn({ recipe, caption: description.caption }, app);
    const { frames, sound } = await recordAgain(run, dir, { video, filters }, app);
    const other = frames ? 'sound' : 'frames';
    if (!(frames && sound)) {
      if (how.exactly)
        throw new Fault('refused', `its clip was pruned, and recording it again gives other ${other}`);
      app.context.log.warn(
        frames
          ? `The sound of run ${run.id} is not what it was.`
          : `The frames of run ${run.id} are not what they were.`,
      );
    }
    await copyClip(video, run.video);
  });
}

async function recordAgain(
  run: RecordedRun,
  dir: string,
  { excerpt, ...files }: EncodeJob & { excerpt?: Recipe['cut'] },
  app: App,
): Promise<Replayed> {
  const { recipe } = run.record;
  if (run.record.kind === 'rejected' && run.record.reason.code === FAILED) {
    const again = `dotscr run --unit ${recipe.unit} --module "${recipe.module}" --seed ${recipe.seed} --no-post`;
    throw new UsageError(`Run ${run.id} failed before it had a whole recipe. Try it again with: ${again}`);
  }
  const digest = run.record.kind === 'clip' && !excerpt ? run.record.digest : undefined;
  const digestVersion = digest ? (digest.version ?? 1) : DIGEST_VERSION;
  if (digestVersion > DIGEST_VERSION)
    throw new Failure(`Run ${run.id} was made by a later dotscr. Upgrade dotscr.`);
  const staged = await stageAgain(run, dir, app);
  const changedPayloads = changed(recipe.payloads, staged.recipe.payloads);
  // This is logged before recording, since a changed payload may also keep the recording from finishing.
  for (const name of changedPayloads) app.context.log.warn(`The payload ${name} has changed since that run.`);
  const stop = excerpt ? excerpt.to + MAX_SOUND_LAG : (recipe.stop ?? Infinity);
  const made = await capture(
    {
      record: { ...staged, digestVersion, isEnough: (time) => time >= stop },
      encode: { ...files, cut: () => excerpt ?? recipe.cut ?? UNCUT },
    },
    app,
  );
  return {
    frames: digest ? made.digest.frames === digest.frames : null,
    sound: digest ? made.digest.sound === digest.sound : null,
    excerpt: excerpt !== undefined,
    changedPayloads,
  };
}

/** Stages a run from its stored edits. A run of dotscr 0.1 has none, so its unit and its theme make the edits again. */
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
