import { warnAboutBroken } from '../../plugins/units/library.js';
import type { Setting } from '../../plugins/units/settings.js';
import type { Unit } from '../../plugins/units/validate.js';
import { allowed } from '../../plugins/units/values.js';
import {
  availableModules,
  hasColoursFor,
  missingZips,
  statusOf,
  whyUnavailable,
} from '../../steps/pick/availability.js';
import { type Catalogue, openCatalogue } from '../../steps/pick/catalogue.js';
import { type CommandDefinition, table } from '../command.js';

export default {
  summary: 'list the units, and which of them can run',
  configure: (command) => command.option('--modules', 'list every module and its settings'),
  async run({ config, context, print }, options) {
    const catalogue = await openCatalogue(config, context.log);
    warnAboutBroken(catalogue, context.log);
    const rows = await Promise.all(catalogue.units.map((unit) => summarise(unit, catalogue)));
    print(options.modules && !options.json ? await moduleList(catalogue, rows) : unitTable(rows), rows);
  },
} satisfies CommandDefinition<{ modules?: boolean }>;

interface UnitRow extends Pick<Unit, 'name' | 'fullname' | 'author' | 'weight' | 'payload'> {
  modules: { name: string; settings: object[] }[];
  status: string;
  missing: string[];
  /** Why it cannot run although its zips are there. */
  reason?: string;
}

async function summarise(unit: Unit, { image, failed }: Catalogue): Promise<UnitRow> {
  const { name, fullname, author, weight, payload } = unit;
  const modules = unit.modules.map(({ name, settings }) => ({ name, settings: settings.map(declared) }));
  const status = statusOf(unit, image);
  const missing = status === 'missing' ? missingZips(unit, image) : [];
  const row = { name, fullname, author, weight, payload, modules, status, missing };
  // A zip that cannot be read is a matter for the run that needs it.
  const usable = status === 'ready' ? await availableModules(unit, image).catch(() => undefined) : undefined;
  const reason = usable?.length === 0 ? await whyUnavailable(unit, image) : usable && failed.get(unit);
  return reason ? { ...row, status: 'missing', reason } : row;
}

function declared(setting: Setting): object {
  const common = { key: setting.key, label: setting.label ?? setting.key, kind: setting.kind };
  if (setting.kind === 'range')
    return { ...common, min: setting.min, max: setting.max, step: setting.step ?? 1 };
  if (setting.kind === 'text') return { ...common, maxLength: setting.maxLength };
  return { ...common, choices: setting.choices.map(({ label }) => label) };
}

function unitTable(rows: UnitRow[]): string {
  return table([
    ['UNIT', 'STATUS', 'WEIGHT', 'MODULES', 'TITLE', 'MISSING'],
    ...rows.map((row) => [
      row.name,
      row.status,
      `${row.weight}`,
      `${row.modules.length}`,
      row.fullname,
      row.reason ?? row.missing.join(' '),
    ]),
  ]);
}

async function moduleList({ units, image }: Catalogue, rows: UnitRow[]): Promise<string> {
  const lines: string[] = [];
  for (const [index, unit] of units.entries()) {
    const status = statusOf(unit, image);
    // A zip that cannot be read holds no module; a run that needs it says why.
    const present = status === 'ready' ? await availableModules(unit, image).catch(() => []) : unit.modules;
    lines.push(`${unit.name}: ${unit.fullname}, by ${unit.author} (${rows[index]?.status})`);
    for (const module of unit.modules) {
      const lack = hasColoursFor(module, image) ? 'not in the payload' : 'needs 256 colours';
      lines.push(`  ${module.name}${present.includes(module) ? '' : ` (${lack})`}`);
      for (const setting of module.settings) {
        const label = setting.label && setting.label !== setting.key ? ` (${setting.label})` : '';
        lines.push(`    ${setting.key}${label}: ${allowed(setting)}`);
      }
    }
  }
  return lines.join('\n');
}
