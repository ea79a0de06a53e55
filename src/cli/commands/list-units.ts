import { findTheme } from '../../pipeline/choices.js';
import type { App } from '../../pipeline/app.js';
import type { Setting } from '../../plugins/units/settings.js';
import { describeAllowed } from '../../plugins/units/values.js';
import { type ListedModule, type ListedUnit, listUnits } from '../../tools/list-units/list-units.js';
import { findImage } from '../../windows/image.js';
import { type CommandDefinition, table } from '../command.js';

export default {
  summary: 'list the units, or find modules, with their odds of being picked',
  configure: (command) =>
    command
      .argument('[words...]', 'show the modules that have these in their name, package or description')
      .option('--modules', 'list every module and its settings')
      .option('--themes', "list the desktop's colour schemes, patterns and wallpapers instead"),
  async run(app, options, words) {
    if (options.themes) return printThemes(app);
    const units = await listUnits(words, app);
    const json = units.map((unit) => ({
      ...unit,
      modules: unit.modules.map((module) => ({ ...module, settings: module.settings.map(settingJson) })),
    }));
    app.print(options.modules || words.length > 0 ? moduleList(units) : unitTable(units), json);
  },
} satisfies CommandDefinition<{ modules?: boolean; themes?: boolean }>;

async function printThemes(app: App): Promise<void> {
  const settings = await findTheme(await findImage(app.config.paths, app.context.log), app);
  const lines = settings.map((setting) => `${setting.label ?? setting.key}: ${describeAllowed(setting)}`);
  app.print(lines.join('\n'), settings.map(settingJson));
}

function settingJson(setting: Setting): object {
  const common = { key: setting.key, label: setting.label ?? setting.key, kind: setting.kind };
  if (setting.kind === 'range')
    return { ...common, min: setting.min, max: setting.max, step: setting.step ?? 1 };
  if (setting.kind === 'text') return { ...common, maxLength: setting.maxLength };
  return { ...common, choices: setting.choices.map(({ label }) => label) };
}

function unitTable(units: ListedUnit[]): string {
  return table([
    ['UNIT', 'STATUS', 'WEIGHT', 'ODDS', 'MODULES', 'TITLE', 'MISSING'],
    ...units.map((unit) => [
      unit.name,
      unit.status,
      `${unit.weight}`,
      unit.odds > 0 ? percent(unit.odds) : '-',
      `${unit.modules.length}`,
      unit.fullname,
      unit.reason ?? unit.missing.join(' '),
    ]),
  ]);
}

function moduleList(units: ListedUnit[]): string {
  return units
    .flatMap(({ name, fullname, author, status, modules }) => [
      `${name}: ${fullname}, by ${author} (${status})`,
      ...modules.flatMap((module) => moduleLines(name, module)),
    ])
    .join('\n');
}

function moduleLines(unit: string, module: ListedModule): string[] {
  const { name, description, odds, leftOut, lastPosted, settings } = module;
  const chance = leftOut ? `Left out: it ${leftOut}.` : `Odds of being picked next: ${percent(odds)}.`;
  return [
    `  ${unit}/${name}`,
    ...(description ? [`    ${description}`] : []),
    `    ${chance} ${lastPosted ? `Last posted on ${lastPosted.slice(0, 10)}.` : 'Never posted.'}`,
    ...settings.map((setting) => {
      const label = setting.label && setting.label !== setting.key ? ` (${setting.label})` : '';
      return `      ${setting.key}${label}: ${describeAllowed(setting)}`;
    }),
  ];
}

function percent(share: number): string {
  return share.toLocaleString('en', { style: 'percent', maximumSignificantDigits: 2 });
}
