import { randomInt } from 'node:crypto';
import type { ModuleInfo, RunRequest } from '../plugins/extensions/extension.js';
import { type Candidate, type ModuleName, nameOf } from '../plugins/units/module.js';
import { withoutOwnerOnly } from '../plugins/units/values.js';
import type { Archive } from '../steps/archive/archive.js';
import { type ClipRecord, isShown } from '../steps/archive/run-record.js';
import { suspendedModules } from '../steps/archive/suspended.js';
import { allAvailableModules, type Catalogue, openCatalogue } from '../steps/pick/catalogue.js';
import { pickAvoiding, withoutAvoided } from '../steps/pick/pick.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { shortlist, type Shortlist, weightOf } from '../steps/pick/shortlist.js';
import { Failure } from '../system/errors.js';
import type { App } from './app.js';
import { checkConfig } from './check-config.js';
import { isRandomPick } from './request.js';

/** Limits the search for recent posts, since the archive may hold any number of runs that were never posted. */
const MAX_RUNS_READ = 1000;

export interface Picker {
  candidates: Candidate[];
  /** Avoids the modules that this run has `tried`, and those that are suspended or recent. */
  pick(tried?: ModuleName[]): Picked;
  /** The candidates that the next pick with no seed draws from. */
  eligible(): Candidate[];
}

/** Checks the configuration first, so that a mistake in it shows on every run. */
export async function openPicker(
  request: RunRequest,
  archive: Archive,
  app: App,
  opened?: Catalogue,
): Promise<Picker> {
  const { config, context } = app;
  const catalogue = opened ?? (await openCatalogue(config, context.log));
  await checkConfig(catalogue, app);
  const list = await applyCandidatesHooks(
    await shortlist(catalogue, request, config, context.log),
    request,
    app,
  );
  const suspended = (): ModuleName[] =>
    suspendedModules(config, context.now(), archive).filter(({ image }) => image === list.image.kind);
  const recent = (): ModuleName[] => recentModules(archive, config.pick.avoid_recent);
  return {
    candidates: list.candidates,
    pick: (tried = []) =>
      pickAvoiding(list, request.seed, { tried, suspended, recent }, () => randomInt(2 ** 32)),
    eligible: () => withoutAvoided(list, { tried: [], suspended, recent }).candidates,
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

/** Lets the extensions' `candidates` hooks change the list. A random pick goes on without a hook that fails. */
async function applyCandidatesHooks(list: Shortlist, request: RunRequest, app: App): Promise<Shortlist> {
  const { extensions } = app;
  try {
    const known = new Set(list.modules.map((entry) => nameOf(namesOf(entry))));
    const changed = await extensions.hooks.chain('candidates', structuredClone(list.candidates), {
      image: list.image.kind,
    });
    const candidates = changed.filter((candidate) => candidate.weight > 0 && known.has(nameOf(candidate)));
    if (candidates.length > 0) return { ...list, candidates };
  } catch (error) {
    if (isRandomPick(request) && (await extensions.suspendFailedExtension(error)))
      return applyCandidatesHooks(list, request, app);
    throw error;
  }
  throw new Failure('There is nothing to pick: the "candidates" hooks of the extensions left no module.');
}

/** The upcoming clips, starting with the one that will be posted last, and then the posted ones, newest first. */
export function* upcomingAndPostedClips(archive: Archive): Generator<ClipRecord> {
  for (const { record } of archive.upcoming().reverse()) yield record;
  for (const { record } of archive.newestFirst(MAX_RUNS_READ))
    if (record.kind === 'clip' && isShown(record) && !record.upcoming) yield record;
}

function recentModules(archive: Archive, count: number): ModuleName[] {
  const recent: ModuleName[] = [];
  if (count === 0) return recent;
  for (const { recipe, replyTo } of upcomingAndPostedClips(archive)) {
    if (!replyTo) recent.push(recipe);
    if (recent.length === count) break;
  }
  return recent;
}
