import type { Setting } from '../../plugins/units/settings.js';
import type { UnitInstance } from '../../plugins/units/unit.js';
import { captioned, describeValues, shownValue } from '../../plugins/units/values.js';
import type { Description, SettingValues } from '../../recipe.js';
import type { Picked } from '../pick/picked.js';

const DEMO_AUTHOR = 'dotscr';

/** A module's settings, and the value that each has in this run. */
export interface Chosen {
  declared: Setting[];
  settings: SettingValues;
}

/** The words for a clip. A demo clip is our own work, and must not pass for the publisher's. */
export function describe(picked: Picked, instance: UnitInstance, chosen: Chosen): Description {
  const { unit, module, image } = picked;
  const demo = image.kind === 'demo';
  const fields = {
    module: module.name + remarkFor(picked),
    package: unit.fullname,
    author: authorOf(picked),
    settings: String(instance.detail?.() ?? settingsLine(chosen, module.seenToWork)).trim(),
  };
  const alone = module.name === unit.fullname;
  const credit = alone ? `By ${fields.author}` : `From ${fields.package}, by ${fields.author}`;
  const saver = `${demo ? '' : 'Windows 3.1 '}screensaver ${fields.module}`;
  const source = `A screen recording of the ${saver}${alone ? '' : `, from ${fields.package}`}`;
  return {
    caption: [fields.module, credit, fields.settings].filter(Boolean).join('\n'),
    fields,
    followup: String(instance.followup?.() ?? '') || null,
    altText: [module.altText, source].flatMap((words) => (words?.trim() ? sentence(words) : [])).join(' '),
    sensitive: Boolean(instance.sensitive),
    warning: null,
  };
}

/** What `describe()` gives a unit. A unit may write it into a file, so its wording stays as it was released. */
export function plainDetail({ unit, module }: Picked, { declared, settings }: Chosen): string {
  const named = unit.modules.length > 1 ? [`Module ${module.name}`] : [];
  return [...named, ...describeValues(declared, settings)].join(', ');
}

/** The caption as dotscr 0.1 worded it. A `files` hook may have written it into a file that a replay needs. */
export function firstCaption(picked: Picked, instance: UnitInstance, chosen: Chosen): string {
  const detail = String(instance.detail?.() ?? plainDetail(picked, chosen)).trim() || '(none)';
  return `Name: ${picked.unit.fullname}${remarkFor(picked)}\nAuthor: ${authorOf(picked)}\nSettings: ${detail}`;
}

/** A check box is named if it is ticked, and anything else with its value. */
function settingsLine({ declared, settings }: Chosen, seenToWork?: readonly string[]): string {
  return captioned(declared, settings)
    .filter(({ key }) => seenToWork?.includes(key) ?? true)
    .flatMap((setting) => {
      // A panel's "# of Lines" reads as "Lines".
      const label = (setting.label ?? setting.key).replace(/(?<=^| )# (of )?/, '');
      const value = shownValue(setting, settings);
      if (!isCheckBox(setting)) return `${label}: ${value}`;
      return value === 'On' ? label : [];
    })
    .join(', ');
}

function isCheckBox(setting: Setting): boolean {
  return setting.kind === 'choice' && setting.choices.every(({ label }) => label === 'On' || label === 'Off');
}

function remarkFor({ unit, image }: Picked): string {
  if (image.kind !== 'demo') return '';
  return unit.demoOnly ? ' (demo, on a re-creation of the desktop)' : ' (re-creation)';
}

function authorOf({ unit, image }: Picked): string {
  return image.kind === 'demo' ? DEMO_AUTHOR : unit.author;
}

function sentence(words: string): string {
  return words.trim().replace(/(?<![.!?…。]["'”’]?)$/, '.');
}
