import type { App } from '../../pipeline/app.js';
import { findSettings, hasChoicesToFind } from '../../pipeline/choices.js';
import { moduleNames } from '../../plugins/units/library.js';
import { nameOf } from '../../plugins/units/module.js';
import type { Setting } from '../../plugins/units/settings.js';
import type { Module, Unit } from '../../plugins/units/validate.js';
import { Archive } from '../../steps/archive/archive.js';
import { dateOf } from '../../steps/archive/run-record.js';
import { availableModules, missingZips, statusOf, whyUnavailable } from '../../steps/pick/availability.js';
import { type Catalogue, openCatalogue } from '../../steps/pick/catalogue.js';
import { namesOf } from '../../steps/pick/picked.js';
import { UsageError } from '../../system/errors.js';
import { searchText, suggest } from '../../system/names.js';
import { type Odds, openOdds } from './odds.js';

export interface ListedModule extends Odds {
  name: string;
  description: string | null;
  settings: readonly Setting[];
  lastPosted: string | null;
}

export interface ListedUnit extends Pick<Unit, 'name' | 'fullname' | 'author' | 'weight' | 'payload'> {
  modules: ListedModule[];
  /** The sum of those modules' odds. */
  odds: number;
  status: string;
  missing: string[];
  /** Why it cannot run although its zips are there. */
  reason?: string;
}

/** The units, each with those of its modules that have all of `words`. */
export async function listUnits(words: string[], app: App): Promise<ListedUnit[]> {
  const { config, context } = app;
  const catalogue = await openCatalogue(config, context.log);
  const { image } = catalogue;
  const matches = search(words, catalogue.units);
  const archive = new Archive(config.paths.archive, context);
  const oddsOf = await openOdds(catalogue, archive, app);
  const posted = lastPosts(archive);

  const listed: ListedUnit[] = [];
  for (const { unit, modules } of matches) {
    const available = await availableModules(unit, image).catch(() => undefined);
    // Finding the choices means unpacking the unit, which is too slow to do for the whole list.
    const wantsChoices = words.length > 0 && modules.some(({ settings }) => settings.some(hasChoicesToFind));
    const found = wantsChoices ? await findSettings(unit, image, app) : undefined;
    const whyAbsent = async (module: Module): Promise<string> => {
      if (unit.demoOnly) return 'runs on the demo image only';
      return available ? whyUnavailable(unit, image, [module]) : 'has a zip that cannot be read';
    };
    const rows: ListedModule[] = [];
    for (const module of modules) {
      rows.push({
        name: module.name,
        description: module.altText ?? null,
        settings: found?.modules.get(module) ?? module.settings,
        ...(available?.includes(module)
          ? oddsOf({ unit, module })
          : { odds: 0, leftOut: await whyAbsent(module) }),
        lastPosted: posted.get(nameOf(namesOf({ unit, module }))) ?? null,
      });
    }
    const { name, fullname, author, weight, payload } = unit;
    const odds = rows.reduce((sum, row) => sum + row.odds, 0);
    const status = await statusFields(unit, available, catalogue);
    listed.push({ name, fullname, author, weight, payload, modules: rows, odds, ...status });
  }
  return listed;
}

function search(words: string[], units: Unit[]): { unit: Unit; modules: Module[] }[] {
  const wanted = words.flatMap((word) => word.split(/[\s/]+/)).map(searchText);
  const hasWords = (unit: Unit, { name, altText = '' }: Module): boolean => {
    const texts = [name, altText, unit.name, unit.fullname].map(searchText);
    return wanted.every((word) => texts.some((text) => text.includes(word)));
  };
  const matches = units
    .map((unit) => ({ unit, modules: unit.modules.filter((module) => hasWords(unit, module)) }))
    .filter(({ modules }) => modules.length > 0);
  if (matches.length > 0) return matches;
  const typed = words.join(' ');
  const hint = suggest(typed, [...units.map(({ name }) => name), ...moduleNames(units)]);
  throw new UsageError(`No module has "${typed}" in its name, package or description. ${hint}`.trim());
}

/** `available` is undefined if a zip cannot be read. That is left for a run of the unit to report. */
async function statusFields(
  unit: Unit,
  available: Module[] | undefined,
  { image, failed }: Catalogue,
): Promise<Pick<ListedUnit, 'status' | 'missing' | 'reason'>> {
  const status = statusOf(unit, image);
  const missing = status === 'missing' ? missingZips(unit, image) : [];
  if (status !== 'ready' || !available) return { status, missing };
  const reason = available.length === 0 ? await whyUnavailable(unit, image) : failed.get(unit);
  return reason ? { status: 'missing', missing, reason } : { status, missing };
}

/** When each module was last posted, other than as a reply. */
function lastPosts(archive: Archive): Map<string, string> {
  const times = new Map<string, string>();
  for (const { record } of archive.newestFirst()) {
    if (record.kind !== 'clip' || record.replyTo || times.has(nameOf(record.recipe))) continue;
    if (record.posts.some(({ status }) => status === 'posted'))
      times.set(nameOf(record.recipe), dateOf(record));
  }
  return times;
}
