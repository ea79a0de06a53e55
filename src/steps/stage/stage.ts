import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { newestEngine } from '../../emulator/engine.js';
import { type Normal, normalOf } from '../../plugins/units/normal.js';
import type { UnitInstance } from '../../plugins/units/unit.js';
import { toInstance } from '../../plugins/units/validate.js';
import { discoverChoices, rawValues } from '../../plugins/units/values.js';
import { type Description, FIRST_ENGINE, type Recipe } from '../../recipe.js';
import type { Context } from '../../system/context.js';
import { packagePath } from '../../system/package-root.js';
import { seededRandom } from '../../system/random.js';
import { Drive } from '../../windows/drive.js';
import { machineFor } from '../../windows/machine.js';
import { type Picked, zipsFor } from '../pick/picked.js';
import { chooseDate, chooseSettings, toThemeChoice, type ValueSources } from './choose.js';
import { type Chosen, describe, firstCaption, plainDetail } from './describe.js';
import { applyEdits, blame, type EditedFile, type Editor } from './edit.js';
import { completeFolder, createDrive } from './folder.js';
import { storeEdits, watchDrive } from './stored-edits.js';
import { themeUnit } from './theme.js';
import { slowMusicDriver, repairImage } from './repair.js';
import { unpack } from './unpack.js';
import { seedUptime } from './uptime.js';

export interface StageJob extends Pick<ValueSources, 'settings' | 'recipe'> {
  picked: Picked;
  /** An empty folder. */
  dir: string;
  duration?: number;
  realtime?: boolean;
  /** Nothing will be recorded, so the emulator need not be built. */
  dryRun?: boolean;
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
  /** The file from which `restage` makes the same folder again. */
  edits: string;
}

/** Unpacks Windows and the saver, chooses the settings and the theme, and writes them into the files. */
export async function stage(job: StageJob, config: Config, context: Context): Promise<Staged> {
  const { picked, dir } = job;
  const { unit, module, seed } = picked;
  const drive = createDrive(dir);
  const { payloads, repairs, merged } = await unpack(zipsFor(unit, picked.image), drive, context);
  const changes = watchDrive(drive);
  const culprit = `The unit ${unit.name}`;
  const failed = `${culprit} failed`;

  const theme = themeUnit(drive, [packagePath('themes'), config.paths.themes]);
  const declared = {
    own: await blame(failed, () => discoverChoices(module.settings, drive)),
    theme: theme.settings,
  };
  const pools = config.units.get(unit.name.toLowerCase());
  const chosen = await blame(failed, () => chooseSettings(picked, declared, { ...job, pools }));
  const date = job.recipe?.date ?? chooseDate(picked, context.now());
  const firstRelease = job.recipe !== undefined && job.recipe.engine === undefined;
  const { instance, description, caption } = await blame(failed, () =>
    instantiate(picked, { declared: declared.own, settings: chosen.own }, { drive, date, firstRelease }),
  );

  const { start = 'auto', cycles = 0 } = instance.dosbox ?? {};
  const keepsFirstEngine = firstRelease || instance.dosbox?.engine === 1;
  const recipe: Recipe = {
    unit: unit.name,
    module: module.name,
    settings: chosen.own,
    theme: toThemeChoice(chosen.theme),
    seed,
    image: picked.image.kind,
    date,
    duration: job.duration ?? config.record.duration,
    machine: config.record.machine ?? machineFor(drive),
    cycles,
    start: typeof start === 'number' ? start : 'auto',
    engine: keepsFirstEngine ? FIRST_ENGINE : await newestEngine(config.paths, context, !job.dryRun),
    sound: Boolean(instance.sound),
    cue: typeof start === 'object' ? start : {},
    ...job.recipe,
    payloads,
  };
  const edited = await applyEdits(dir, [
    repairImage(repairs),
    seedUptime(drive, seed),
    ...(recipe.sound ? [slowMusicDriver(drive, recipe.cycles)] : []),
    { name: culprit, files: instance.files, filesCustom: instance.filesCustom },
    {
      name: 'The theme',
      ...theme.create({ settings: chosen.theme, values: rawValues(declared.theme, chosen.theme) }),
    },
    ...((await job.moreEditors?.({ recipe, caption, dir })) ?? []),
  ]);
  const paths = [...merged, ...edited.map(({ path }) => path), ...changes()];
  const patchable = edited.flatMap(({ path, binary }) => (binary && !merged.includes(path) ? path : []));
  const edits = join(dir, 'capture', 'edits.json.gz');
  storeEdits(edits, dir, paths, patchable);
  completeFolder(dir, recipe, paths, job.realtime);
  return { dir, recipe, description, normal: normalOf(unit, module, instance), edited, edits };
}

function instantiate(
  picked: Picked,
  chosen: Chosen,
  { drive, date, firstRelease }: { drive: Drive; date: string; firstRelease: boolean },
): { instance: UnitInstance; description: Description; caption: string } {
  const { unit, module, seed } = picked;
  const { declared, settings } = chosen;
  const instance = toInstance(
    unit.create({
      module,
      settings: { ...settings },
      values: rawValues(declared, settings),
      describe: () => plainDetail(picked, chosen),
      drive,
      date: new Date(`${date}Z`),
      random: seededRandom(seed, 'create'),
      firstRelease,
    }),
  );
  const description = describe(picked, instance, chosen);
  const caption = firstRelease ? firstCaption(picked, instance, chosen) : description.caption;
  return { instance, description, caption };
}
