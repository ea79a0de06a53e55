import { randomInt } from 'node:crypto';
import { existsSync } from 'node:fs';
import type { ModuleInfo } from '../plugins/extensions/extension.js';
import type { RunRequest } from '../plugins/extensions/run-request.js';
import { type ModuleName, nameOf } from '../plugins/units/module-name.js';
import { Archive, type Run } from '../steps/archive/archive.js';
import type { RejectedRecord } from '../steps/archive/record.js';
import { countRejection, restedModules } from '../steps/archive/rested.js';
import { availableEntries, openCatalogue } from '../steps/pick/catalogue.js';
import { type Avoided, choose } from '../steps/pick/choose.js';
import { shortlist, type Shortlist } from '../steps/pick/pick.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { weightOf } from '../steps/pick/weights.js';
import { Failure } from '../system/errors.js';
import type { App } from './app.js';

/** Runs that were never queued are passed over, but only so many. */
const MOST_RUNS_READ = 1000;

export interface Picker {
  /** Never a module that was rejected in this run. */
  pick(): Picked;
  /** Tells of a rejection, and throws if the run has no try left. What was asked for by name gets one. */
  rejected(run: Run<RejectedRecord>): Promise<void>;
}

export async function openPicker(request: RunRequest, archive: Archive, app: App): Promise<Picker> {
  const { config, context } = app;
  const list = await shortlistFor(request, app);
  const asked = request.unit !== undefined || request.module !== undefined;
  const tries = asked ? 1 : Math.min(config.check.tries, list.candidates.length);
  const avoided: Avoided = {
    rejected: [],
    rested: () => restedModules(config, context.now()).filter(({ image }) => image === list.image.kind),
    recent: () => postedLately(archive, config.pick.avoid_recent),
  };
  return {
    pick: () => choose(list, request.seed, avoided, () => randomInt(2 ** 32)),
    async rejected(run) {
      const news = await announce(run, app);
      if (avoided.rejected.push(run.record.recipe) < tries)
        return context.log.info(`${news} Trying another.`);
      throw new Failure(
        tries === 1
          ? `${news} If the picture is as it should be, add --no-check.`
          : `All ${tries} modules that were tried were rejected; "dotscr history" lists them. The last: ${news}`,
      );
    },
  };
}

/** The modules that a random pick could choose, as extensions see them. */
export async function pickableModules({ config, context }: App): Promise<ModuleInfo[]> {
  return (await availableEntries(await openCatalogue(config, context.log), context.log))
    .filter((entry) => weightOf(entry, config) > 0)
    .map(({ unit, module: { name, settings } }) => ({
      unit: unit.name,
      fullname: unit.fullname,
      module: name,
      settings,
    }));
}

/** The modules that would meet a request, after the extensions have had their say. */
async function shortlistFor(request: RunRequest, { config, context, extensions }: App): Promise<Shortlist> {
  const list = await shortlist(await openCatalogue(config, context.log), request, config, context.log);
  const known = new Set(list.entries.map((entry) => nameOf(namesOf(entry))));
  const changed = await extensions.hooks.chain('candidates', list.candidates, { image: list.image.kind });
  const candidates = changed.filter((candidate) => candidate.weight > 0 && known.has(nameOf(candidate)));
  if (candidates.length > 0) return { ...list, candidates };
  throw new Failure('There is nothing to pick: the "candidates" hooks of the extensions left no module.');
}

function postedLately(archive: Archive, count: number): ModuleName[] {
  const recent: ModuleName[] = [];
  if (count === 0) return recent;
  let read = 0;
  for (const { record } of archive.newestFirst()) {
    const shown = record.posts.some(({ status }) => status !== 'dropped' && status !== 'failed');
    if (record.kind === 'clip' && shown && !record.replyTo) recent.push(record.recipe);
    if (recent.length === count || ++read === MOST_RUNS_READ) break;
  }
  return recent;
}

/** Counts a rejection against its module, tells the notifiers, and returns what it told them. */
async function announce(
  { id, record, screenshot }: Run<RejectedRecord>,
  { config, extensions }: App,
): Promise<string> {
  const { rest_after, rest_days } = config.check;
  const inARow = await countRejection(config, record);
  const rests = rest_after > 0 && inARow >= rest_after;
  const news = [
    `${nameOf(record.recipe)} was rejected (${record.reason.code}): ${record.reason.message.replace(/\.$/, '')}.`,
    ...(rests
      ? [`After ${inARow} rejections in a row, random picks leave it out for ${rest_days} days.`]
      : []),
    existsSync(screenshot) ? `See the screenshot ${screenshot} of run ${id}.` : `Its run is ${id}.`,
  ].join(' ');
  await extensions.notify('rejected', news);
  return news;
}
