import { existsSync, mkdirSync, readdirSync, utimesSync, writeFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { dosboxConf } from '../../emulator/dosbox-conf.js';
import { type Normal, normalOf } from '../../plugins/units/normal.js';
import { toInstance } from '../../plugins/units/validate.js';
import { discoverChoices, rawValues } from '../../plugins/units/values.js';
import { type Description, type Engine, FIRST_ENGINE, type Recipe } from '../../recipe.js';
import type { Context } from '../../system/context.js';
import { sameName } from '../../system/names.js';
import { packagePath } from '../../system/package-root.js';
import { seededRandom } from '../../system/random.js';
import { explainFullDisk } from '../../system/scratch.js';
import { Drive } from '../../windows/drive.js';
import { machineFor, screenModeOf } from '../../windows/drivers.js';
import type { Zip } from '../../windows/image.js';
import { unpackZip } from '../../windows/layout.js';
import { hashesOf, type Picked, zipsFor } from '../pick/picked.js';
import { chooseSettings, type ValueSources } from './choose.js';
import { chooseDate } from './date.js';
import { defaultDetail, describe, legacyCaption } from './describe.js';
import { applyEdits, withErrorPrefix, type EditedFile, type Editor } from './edit.js';
import { applyStoredEdits, storeEdits, watchDrive } from './stored-edits.js';
import { adjustAdLibDelay, baseEdits, redateWinGProfiles, seedUptime } from './system-edits.js';
import { loadTheme, themeEditor, themeSettings, toThemeChoice } from './theme.js';
import { unpack } from './unpack.js';
import { bitmapOf } from './wallpaper.js';

export interface StageJob extends Pick<ValueSources, 'settings' | 'recipe'> {
  picked: Picked;
  /** An empty folder. */
  dir: string;
  duration?: number;
  /** The emulated date, as `emulatedDate` gives it. */
  date?: string;
  realtime?: boolean;
  /** The newest engine that the emulator has. A unit or a replayed recipe may ask for an older one. */
  engine: Engine;
  /** Further edits, which run after the unit's and the theme's. */
  moreEditors?(about: { recipe: Recipe; caption: string; dir: string }): Promise<Editor[]>;
}

/** A staged folder holds `c/`, `source/`, `capture/` and `dosbox.conf`. */
export interface Staged {
  dir: string;
  recipe: Recipe;
  description: Description;
  normal: Normal;
  edited: EditedFile[];
  /** The path of the stored edits, from which `restage` builds the same folder. */
  edits: string;
}

/** Unpacks Windows and the saver, chooses the settings and the theme, and writes them into the files. */
export function stage(job: StageJob, config: Config, context: Context): Promise<Staged> {
  return fillFolder(job, config, context).catch((error) => Promise.reject(explainFullDisk(error, job.dir)));
}

async function fillFolder(job: StageJob, config: Config, context: Context): Promise<Staged> {
  const { picked, dir } = job;
  const { unit, module, seed } = picked;
  const drive = createDrive(dir);
  const zips = zipsFor(unit, picked.image);
  const { repairs, merged } = await unpack(zips, drive, context);
  const changedPaths = watchDrive(drive);
  const unitLabel = `The unit ${unit.name}`;
  const failed = `${unitLabel} failed`;

  const declared = {
    theme: themeSettings(drive, [packagePath('themes'), config.paths.themes], context.log),
    module: await withErrorPrefix(failed, () => discoverChoices(module.settings, drive)),
  };
  const sources = { ...job, configured: config.units };
  const chosen = await withErrorPrefix(failed, () => chooseSettings(picked, declared, sources));
  const date = job.recipe?.date ?? chooseDate(picked, context.now(), job.date);
  // A recipe with no engine is from dotscr 0.1, and must be staged as that release did it.
  const firstRelease = job.recipe !== undefined && job.recipe.engine === undefined;
  const isRequested =
    job.recipe !== undefined || Object.keys(job.settings ?? {}).some((key) => sameName(key, 'Wallpaper'));
  const theme = await loadTheme(
    { settings: declared.theme, chosen: chosen.theme, isRequested },
    // dotscr 0.1 gave Windows the file as it was.
    (file) => (firstRelease ? readFile(file) : bitmapOf(file, screenModeOf(drive), config.paths, context)),
    context.log,
  );

  const settings = { declared: declared.module, settings: chosen.module };
  const { instance, description, caption } = await withErrorPrefix(failed, () => {
    const created = unit.create({
      module,
      settings: { ...chosen.module },
      values: rawValues(declared.module, chosen.module),
      describe: () => defaultDetail(picked, settings),
      drive,
      date: new Date(`${date}Z`),
      random: seededRandom(seed, 'create'),
      firstRelease,
    });
    const instance = toInstance(created);
    const description = describe(picked, instance, settings);
    const caption = firstRelease ? legacyCaption(picked, instance, settings) : description.caption;
    return { instance, description, caption };
  });

  const { start = 'auto', cycles = 0 } = instance.dosbox ?? {};
  const keepsFirstEngine = firstRelease || instance.dosbox?.engine === 1;
  const recipe: Recipe = {
    unit: unit.name,
    module: module.name,
    settings: chosen.module,
    theme: toThemeChoice(theme.chosen),
    seed,
    image: picked.image.kind,
    date,
    duration: job.duration ?? config.record.duration,
    machine: config.record.machine ?? machineFor(drive),
    cycles,
    start: typeof start === 'number' ? start : 'auto',
    engine: keepsFirstEngine ? FIRST_ENGINE : job.engine,
    sound: Boolean(instance.sound),
    cue: typeof start === 'object' ? start : {},
    ...job.recipe,
    payloads: await hashesOf(zips),
  };

  const edited = await applyEdits(dir, [
    baseEdits(repairs),
    seedUptime(drive, seed),
    ...(recipe.sound ? [adjustAdLibDelay(drive, recipe.cycles)] : []),
    ...(firstRelease ? [] : [redateWinGProfiles(drive, recipe.date)]),
    { name: unitLabel, files: instance.files, filesCustom: instance.filesCustom },
    themeEditor(drive, declared.theme, theme),
    ...((await job.moreEditors?.({ recipe, caption, dir })) ?? []),
  ]);
  const paths = [...merged, ...edited.map(({ path }) => path), ...changedPaths()];
  const patchable = edited.flatMap(({ path, binary }) => (binary && !merged.includes(path) ? path : []));
  const edits = join(dir, 'capture', 'edits.json.gz');
  storeEdits(edits, dir, paths, patchable);
  completeFolder(dir, recipe, paths, job.realtime);
  return { dir, recipe, description, normal: normalOf(unit, module, instance), edited, edits };
}

/** Stages a run again from its zips and its stored edits, with no unit, theme or extension. */
export async function restage(
  { dir, recipe, zips, edits }: Pick<Staged, 'dir' | 'recipe' | 'edits'> & { zips: Zip[] },
  { signal }: Context,
): Promise<Pick<Staged, 'dir' | 'recipe'>> {
  try {
    const drive = createDrive(dir);
    for (const { path } of zips) await unpackZip(path, drive.dir, signal);
    completeFolder(dir, recipe, applyStoredEdits(edits, drive));
  } catch (error) {
    throw explainFullDisk(error, dir);
  }
  return { dir, recipe: { ...recipe, payloads: await hashesOf(zips) } };
}

function createDrive(dir: string): Drive {
  for (const folder of ['c', 'source', 'capture']) mkdirSync(join(dir, folder), { recursive: true });
  return new Drive(join(dir, 'c'));
}

/** Edited files and all folders get the emulated date, so that the host's clock cannot affect the recording. */
function completeFolder(dir: string, recipe: Recipe, edited: string[], realtime?: boolean): void {
  const date = new Date(`${recipe.date}Z`);
  const drive = join(dir, 'c');
  const files = edited.map((file) => join(drive, file)).filter(existsSync);
  const folders = readdirSync(drive, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ parentPath, name }) => join(parentPath, name));
  for (const path of [...files, drive, ...folders]) utimesSync(path, date, date);
  writeFileSync(join(dir, 'dosbox.conf'), dosboxConf(recipe, realtime));
}
