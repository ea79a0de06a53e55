import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { capture } from '../../pipeline/capture.js';
import { stageRun } from '../../pipeline/stage.js';
import type { Setting } from '../../plugins/units/settings.js';
import { applies, discoverChoices } from '../../plugins/units/values.js';
import type { SettingValue, SettingValues } from '../../recipe.js';
import type { Picked } from '../../steps/pick/picked.js';
import { withScratch } from '../../system/scratch.js';
import { Drive } from '../../windows/drive.js';

export interface SettingResult {
  key: string;
  /** The two values that were recorded; one, if the setting has no other. */
  values: SettingValue[];
  /** Whether any frame or sound differed; null if there was nothing to compare. */
  changes: boolean | null;
}

/** Records each of a module's settings at its value in `base` and at one far from it, with all else the same. */
export async function trySettings(
  picked: Picked,
  base: SettingValues,
  seconds: number,
  app: App,
): Promise<SettingResult[]> {
  const digests = new Map<string, string>();
  const digestOf = async (settings: SettingValues): Promise<string> => {
    const key = JSON.stringify(settings);
    if (!digests.has(key)) digests.set(key, await recordDigest(picked, settings, seconds, app));
    return digests.get(key)!;
  };
  const results: SettingResult[] = [];
  for (const setting of await declaredSettings(picked, app)) {
    const { key } = setting;
    const one = enabling(setting, base);
    const other = farFrom(base[key]!, setting, one);
    results.push(
      other === undefined
        ? { key, values: [base[key]!], changes: null }
        : {
            key,
            values: [base[key]!, other],
            changes: (await digestOf(one)) !== (await digestOf({ ...one, [key]: other })),
          },
    );
  }
  return results;
}

async function declaredSettings(picked: Picked, app: App): Promise<readonly Setting[]> {
  const { settings } = picked.module;
  if (!settings.some((setting) => 'discover' in setting)) return settings;
  return withScratch(async (dir) => {
    await stageRun({ picked, dir }, app);
    return discoverChoices(settings, new Drive(join(dir, 'c')));
  });
}

function recordDigest(picked: Picked, settings: SettingValues, duration: number, app: App): Promise<string> {
  return withScratch(async (dir) => {
    const { digest } = await capture(
      { record: await stageRun({ picked, dir, settings, duration }, app) },
      app,
    );
    return `${digest.frames} ${digest.sound}`;
  });
}

/** Gives the other settings the values that this one needs in order to show. */
function enabling(setting: Setting, base: SettingValues): SettingValues {
  const needs = Object.entries(setting.when ?? {}).filter(
    ([key, needed]) => key !== setting.key && !applies({ ...setting, when: { [key]: needed } }, base),
  );
  return { ...base, ...Object.fromEntries(needs.map(([key, needed]) => [key, [needed].flat()[0]!])) };
}

function farFrom(value: SettingValue, setting: Setting, others: SettingValues): SettingValue | undefined {
  if (setting.kind === 'text') {
    const spare = ['X', 'O'].map((letter) => letter.repeat(Math.min(8, setting.maxLength)));
    return [...setting.samples, ...spare].find((sample) => sample !== value);
  }
  const values = setting.kind === 'range' ? endsOf(setting) : setting.choices.map(({ label }) => label);
  const nearerTop =
    setting.kind === 'range'
      ? Number(value) > (setting.min + setting.max) / 2
      : values.indexOf(value) >= values.length / 2;
  const rest = (nearerTop ? values : values.reverse()).filter((each) => each !== value);
  const shunned = setting.kind === 'choice' && setting.differsFrom ? others[setting.differsFrom] : undefined;
  return rest.find((each) => each !== shunned) ?? rest[0];
}

function endsOf({ min, max, step = 1 }: { min: number; max: number; step?: number }): SettingValue[] {
  return [min, max - ((max - min) % step)];
}
