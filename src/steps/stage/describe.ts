import type { Setting } from '../../plugins/units/settings.js';
import type { UnitInstance } from '../../plugins/units/unit.js';
import { captioned, describeValues, shownValue } from '../../plugins/units/values.js';
import type { Description, SettingValues } from '../../recipe.js';
import type { Picked } from '../pick/picked.js';

const DEMO_AUTHOR = 'dotscr';

/** A module's settings, and the value that each has in this run. */
export interface ChosenSettings {
  declared: Setting[];
  settings: SettingValues;
}

/** A clip's caption and alt text. A demo clip is our own work, so it must not be credited to the publisher. */
export function describe(picked: Picked, instance: UnitInstance, chosen: ChosenSettings): Description {
  const { unit, module, image } = picked;
  const demo = image.kind === 'demo';
  const fields = {
    module: module.name + demoSuffix(picked),
    package: unit.fullname,
    author: authorOf(picked),
    settings: String(instance.detail?.() ?? settingsLine(chosen, module.seenToWork)).trim(),
  };
  const standalone = module.name === unit.fullname;
  const credit = standalone ? `By ${fields.author}` : `From ${fields.package}, by ${fields.author}`;
  const saver = `${demo ? '' : 'Windows 3.1 '}screensaver ${fields.module}`;
  const source = `A screen recording of the ${saver}${standalone ? '' : `, from ${fields.package}`}`;
  return {
    caption: [fields.module, credit, fields.settings].filter(Boolean).join('\n'),
    fields,
    followup: String(instance.followup?.() ?? '') || null,
    altText: [module.altText, source].flatMap((text) => (text?.trim() ? withFullStop(text) : [])).join(' '),
    sensitive: Boolean(instance.sensitive),
    warning: null,
  };
}

/** The result of a unit's `run.describe()`. A unit may write it into a file, so its wording must not change. */
export function defaultDetail({ unit, module }: Picked, { declared, settings }: ChosenSettings): string {
  const named = unit.modules.length > 1 ? [`Module ${module.name}`] : [];
  return [...named, ...describeValues(declared, settings)].join(', ');
}

/** The caption in the format of 0.1, for a replay whose `files` hook writes the caption into a file. */
export function legacyCaption(picked: Picked, instance: UnitInstance, chosen: ChosenSettings): string {
  const detail = String(instance.detail?.() ?? defaultDetail(picked, chosen)).trim() || '(none)';
  return `Name: ${picked.unit.fullname}${demoSuffix(picked)}\nAuthor: ${authorOf(picked)}\nSettings: ${detail}`;
}

/** Lists each ticked check box by its label, and every other setting with its value. */
function settingsLine({ declared, settings }: ChosenSettings, seenToWork?: readonly string[]): string {
  return captioned(declared, settings)
    .filter(({ key }) => seenToWork?.includes(key) ?? true)
    .flatMap((setting) => {
      const label = captionLabel(setting);
      const value = shownValue(setting, settings);
      if (!isCheckBox(setting)) return `${label}: ${value}`;
      return value === 'On' ? label : [];
    })
    .join(', ');
}

/** A setting's name in a caption. "# of Lines" becomes "Lines". */
export function captionLabel({ key, label = key }: Setting): string {
  return label.replace(/(?<=^| )# (of )?/, '');
}

function isCheckBox(setting: Setting): boolean {
  return setting.kind === 'choice' && setting.choices.every(({ label }) => label === 'On' || label === 'Off');
}

function demoSuffix({ unit, image }: Picked): string {
  if (image.kind !== 'demo') return '';
  return unit.demoOnly ? ' (demo, on a re-creation of the desktop)' : ' (re-creation)';
}

function authorOf({ unit, image }: Picked): string {
  return image.kind === 'demo' ? DEMO_AUTHOR : unit.author;
}

function withFullStop(text: string): string {
  return text.trim().replace(/(?<![.!?…。]["'”’]?)$/, '.');
}
