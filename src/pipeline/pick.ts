import { randomInt } from 'node:crypto';
import type { ModuleInfo, RunRequest } from '../plugins/extensions/extension.js';
import { type ModuleName, nameOf } from '../plugins/units/module.js';
import { withoutOwnerOnly } from '../plugins/units/values.js';
import type { Archive } from '../steps/archive/archive.js';
import { isShown } from '../steps/archive/record.js';
import { suspendedModules } from '../steps/archive/suspended.js';
import { allAvailableModules, openCatalogue } from '../steps/pick/catalogue.js';
import { pickAvoiding } from '../steps/pick/pick.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { shortlist, type Shortlist, weightOf } from '../steps/pick/shortlist.js';
import { Failure } from '../system/errors.js';
import type { App } from './app.js';
import { isOwnPick } from './request.js';

/** Runs that were never queued are skipped, but only so many. */
const MAX_RUNS_READ = 1000;

interface Picker {
  candidates: ModuleName[];
  /** Avoids the modules that this run has `tried`, and those that are suspended or were posted lately. */
  pick(tried?: ModuleName[]): Picked;
}

export async function openPicker(request: RunRequest, archive: Archive, app: App): Promise<Picker> {
  const { config, context } = app;
  const list = await shortlistFor(request, app);
  const suspended = (): ModuleName[] =>
    suspendedModules(config, context.now(), archive).filter(({ image }) => image === list.image.kind);
  const recent = (): ModuleName[] => postedLately(archive, config.pick.avoid_recent);
  return {
    candidates: list.candidates,
    pick: (tried = []) =>
      pickAvoiding(list, request.seed, { tried, suspended, recent }, () => randomInt(2 ** 32)),
  };
}

/** The modules that a random pick could choose, as extensions see them. */
export async function pickableModules({ config, context }: App): Promise<ModuleInfo[]> {
  const catalogue = await openCatalogue(config, context.log);
  return (await allAvailableModules(catalogue, context.log))
    .filter((entry) => weightOf(entry, config) > 0 && !catalogue.failed.has(entry.unit))
    .map(({ unit, module: { name, settings } }) => ({
      unit: unit.name,
      fullname: unit.fullname,
      module: name,
      settings: settings.map(withoutOwnerOnly),
    }));
}

/** The modules that would meet a request, as the extensions leave them. */
async function shortlistFor(request: RunRequest, app: App): Promise<Shortlist> {
  const { config, context, extensions } = app;
  try {
    const list = await shortlist(await openCatalogue(config, context.log), request, config, context.log);
    const known = new Set(list.modules.map((entry) => nameOf(namesOf(entry))));
    const changed = await extensions.hooks.chain('candidates', list.candidates, { image: list.image.kind });
    const candidates = changed.filter((candidate) => candidate.weight > 0 && known.has(nameOf(candidate)));
    if (candidates.length > 0) return { ...list, candidates };
  } catch (error) {
    if (isOwnPick(request) && (await extensions.suspendFailedExtension(error)))
      return shortlistFor(request, app);
    throw error;
  }
  throw new Failure('There is nothing to pick: the "candidates" hooks of the extensions left no module.');
}

function postedLately(archive: Archive, count: number): ModuleName[] {
  const recent: ModuleName[] = [];
  if (count === 0) return recent;
  for (const { record } of archive.newestFirst(MAX_RUNS_READ)) {
    if (record.kind === 'clip' && isShown(record) && !record.replyTo) recent.push(record.recipe);
    if (recent.length === count) break;
  }
  return recent;
}
