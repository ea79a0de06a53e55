import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Context } from '../../system/context.js';
import { zipsFor } from '../pick/availability.js';
import type { Picked } from '../pick/pick.js';
import type { Description, Recipe, SettingValues } from '../../recipe.js';
import { packagePath } from '../../system/package-root.js';
import { seededRandom } from '../../system/random.js';
import { Drive } from '../../windows/drive.js';
import type { Normal } from '../../plugins/units/normal.js';
import type { Setting } from '../../plugins/units/settings.js';
import type { UnitInstance } from '../../plugins/units/unit.js';
import { toInstance } from '../../plugins/units/validate.js';
import { describeValues, discoverChoices, rawValues } from '../../plugins/units/values.js';
import { chooseDate, chooseSettings, toThemeChoice, type Wanted } from './choose.js';
import { describe } from './describe.js';
import { dosboxConf } from '../../emulator/dosbox-conf.js';
import { applyEdits, blame, type EditedFile, type Editor } from './edit.js';
import { setFileTimes } from './file-times.js';
import { machineFor } from '../../windows/machine.js';
import { patientMusicDriver } from './music.js';
import { themeUnit } from './theme.js';
import { tidyImage } from './tidy.js';
import { unpack } from './unpack.js';
import { seedUptime } from './uptime.js';

export interface StageJob extends Pick<Wanted, 'settings' | 'recipe'> {
  picked: Picked;
  /** An empty folder. */
  dir: string;
  duration?: number;
  realtime?: boolean;
  /** Further edits, which run after the unit's and the theme's. */
  moreEditors?(about: { recipe: Recipe; caption: string; dir: string }): Promise<Editor[]>;
}

export interface Staged {
  /** Holds `c/`, `source/`, `capture/` and `dosbox.conf`. */
  dir: string;
  recipe: Recipe;
  description: Description;
  sound: boolean;
  normal: Normal;
  edited: EditedFile[];
}

/** Unpacks Windows and the saver, chooses the settings and the theme, and writes them into the files. */
export async function stage(job: StageJob, config: Config, context: Context): Promise<Staged> {
  const { picked, dir } = job;
  const { unit, module, seed } = picked;
  for (const folder of ['c', 'source', 'capture']) mkdirSync(join(dir, folder), { recursive: true });
  const drive = new Drive(join(dir, 'c'));
  const { payloads, repairs, merged } = await unpack(zipsFor(unit, picked.image), drive, context);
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
  const { instance, description } = await blame(failed, () =>
    instantiate(picked, declared.own, chosen.own, drive, date),
  );

  const { start = 'auto', cycles = 0 } = instance.dosbox ?? {};
  const cue = typeof start === 'object' ? start : {};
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
    ...job.recipe,
    payloads,
  };
  const sound = Boolean(instance.sound);
  const edited = await applyEdits(dir, [
    tidyImage(repairs),
    seedUptime(drive, seed),
    ...(sound ? [patientMusicDriver(drive, recipe.cycles)] : []),
    { name: culprit, files: instance.files, filesCustom: instance.filesCustom },
    {
      name: 'The theme',
      ...theme.create({ settings: chosen.theme, values: rawValues(declared.theme, chosen.theme) }),
    },
    ...((await job.moreEditors?.({ recipe, caption: description.caption, dir })) ?? []),
  ]);
  setFileTimes(drive, [...merged, ...edited.map(({ path }) => path)], new Date(`${date}Z`));
  writeFileSync(
    join(dir, 'dosbox.conf'),
    dosboxConf(recipe, { realtime: job.realtime ?? false, sound, cue }),
  );
  return { dir, recipe, description, sound, normal: instance.normal ?? {}, edited };
}

function instantiate(
  picked: Picked,
  declared: Setting[],
  settings: SettingValues,
  drive: Drive,
  date: string,
): { instance: UnitInstance; description: Description } {
  const { unit, module, seed } = picked;
  const words = [
    ...(unit.modules.length > 1 ? [`Module ${module.name}`] : []),
    ...describeValues(declared, settings),
  ].join(', ');
  const instance = toInstance(
    unit.create({
      module,
      settings: { ...settings },
      values: rawValues(declared, settings),
      describe: () => words,
      drive,
      date: new Date(`${date}Z`),
      random: seededRandom(seed, 'create'),
    }),
  );
  return { instance, description: describe(picked, instance, words) };
}
