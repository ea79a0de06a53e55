import { StopRecording } from '../../emulator/frame.js';
import type { App } from '../../pipeline/app.js';
import { capture } from '../../pipeline/capture.js';
import { findSettings, hasChoicesToFind } from '../../pipeline/choices.js';
import { stageRun } from '../../pipeline/stage.js';
import type { Setting } from '../../plugins/units/settings.js';
import { hasEffect } from '../../plugins/units/values.js';
import type { SettingValue, SettingValues } from '../../recipe.js';
import type { Picked } from '../../steps/pick/picked.js';
import { withScratch } from '../../system/scratch.js';
import { Comparison, type Difference, Snapshotter } from './comparison.js';

export interface SettingResult {
  key: string;
  /** The two values that were recorded; one, if the setting has no other. */
  values: SettingValue[];
  /** Whether a viewer could tell the two recordings apart; null if there was nothing to compare. */
  changes: boolean | null;
  difference?: Difference | null;
}

/** Records each of a module's settings at two values that are far apart, with all else as in `base`. */
export async function trySettings(picked: Picked, base: SettingValues, app: App): Promise<SettingResult[]> {
  const results: SettingResult[] = [];
  for (const setting of await declaredSettings(picked, app)) {
    const { key } = setting;
    const others = withPrerequisites(setting, base);
    const values = extremesOf(setting, others);
    if (values.length < 2) {
      results.push({ key, values, changes: null });
      continue;
    }
    const trials = values.map((value) => ({ ...others, [key]: value }));
    const difference = await differenceBetween(picked, trials, app);
    results.push({ key, values, changes: difference !== null, difference });
  }
  return results;
}

async function declaredSettings({ unit, module, image }: Picked, app: App): Promise<readonly Setting[]> {
  const found = module.settings.some(hasChoicesToFind) ? await findSettings(unit, image, app) : undefined;
  return found?.modules.get(module) ?? module.settings;
}

/** Records both side by side, until they differ or a clip would end. */
async function differenceBetween(
  picked: Picked,
  trials: SettingValues[],
  app: App,
): Promise<Difference | null> {
  const comparison = new Comparison();
  const record = async (side: 0 | 1, dir: string): Promise<void> => {
    const snapshotter = new Snapshotter((snapshot) => {
      comparison.add(side, snapshot);
      if (comparison.difference) throw new StopRecording();
    });
    const staged = await stageRun({ picked, dir, settings: trials[side] }, app);
    await capture({ record: { ...staged, watchers: [snapshotter] } }, app);
  };
  const sides = ([0, 1] as const).map((side) => withScratch((dir) => record(side, dir)));
  for (const side of await Promise.allSettled(sides)) if (side.status === 'rejected') throw side.reason;
  return comparison.difference;
}

/** Changes the other settings so that this one has an effect. */
function withPrerequisites(setting: Setting, base: SettingValues): SettingValues {
  const needs = Object.entries(setting.when ?? {}).filter(
    ([key, needed]) => key !== setting.key && !hasEffect({ ...setting, when: { [key]: needed } }, base),
  );
  return { ...base, ...Object.fromEntries(needs.map(([key, needed]) => [key, [needed].flat()[0]!])) };
}

/** A setting's first and last value, or its only one. */
function extremesOf(setting: Setting, others: SettingValues): SettingValue[] {
  const values = [...new Set(valuesOf(setting, others))];
  return values.length > 2 ? [values[0]!, values.at(-1)!] : values;
}

function valuesOf(setting: Setting, others: SettingValues): SettingValue[] {
  if (setting.kind === 'text')
    return ['X', 'O'].map((letter) => letter.repeat(Math.min(8, setting.maxLength)));
  if (setting.kind === 'range') {
    const { min, max, step = 1 } = setting;
    return [min, max - ((max - min) % step)];
  }
  const labels = setting.choices.map(({ label }) => label);
  // Either of these could look the same as the value that it is compared with.
  const ambiguous = ['Random', setting.differsFrom && others[setting.differsFrom]];
  const distinct = labels.filter((label) => !ambiguous.includes(label));
  return distinct.length > 1 ? distinct : labels;
}
