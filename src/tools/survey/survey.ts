import { hash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import * as v from 'valibot';
import { ensureEmulator } from '../../emulator/ensure.js';
import type { App } from '../../pipeline/app.js';
import { checkConfig } from '../../pipeline/check-config.js';
import { warnAboutBroken } from '../../plugins/units/library.js';
import { type ModuleName, nameOf } from '../../plugins/units/module.js';
import { writePng } from '../../steps/encode/png.js';
import { allAvailableModules, openCatalogue } from '../../steps/pick/catalogue.js';
import { hashesOf, namesOf, type Picked, zipsFor } from '../../steps/pick/picked.js';
import { shortlist } from '../../steps/pick/shortlist.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { seededRandom } from '../../system/random.js';
import { readIfIntact, writeVersioned } from '../../system/versioned-file.js';
import { inParallel } from '../../system/work-queue.js';
import { mayBeSpecific, observe } from './observe.js';
import { type ModuleResult, reportOf, type Shard, type SurveyReport, VERDICTS } from './report.js';
import { trySettings } from './settings.js';

/** The flags of `dotscr survey`. */
export interface SurveyOptions {
  out: string;
  unit?: string;
  module?: string;
  duration: number;
  seed: number;
  jobs: number;
  shard?: Shard;
  settings?: boolean;
  fresh?: boolean;
}

/**
 * Each module's result is a file of its own, so that a survey can be resumed, and shards can be merged by copying.
 */
const resultFile = v.object({
  version: v.literal(1),
  /** The cache key. */
  basis: v.string(),
  result: v.looseObject({
    unit: v.string(),
    module: v.string(),
    verdict: v.picklist(VERDICTS),
    reason: v.nullable(v.object({ code: v.string(), message: v.string() })),
    picture: v.nullable(v.string()),
    settings: v.nullable(v.array(v.looseObject({ key: v.string(), values: v.array(v.unknown()) }))),
  }),
});

/** Records and checks each module, except the `resumed` ones whose results are already in the folder. */
export async function survey(
  options: SurveyOptions,
  app: App,
): Promise<{ report: SurveyReport; resumed: number }> {
  const { out, seed, duration: seconds, shard = null } = options;
  const all = await picksFor(options, app);
  // Every Nth module, so that a family of slow modules is spread over all shards.
  const picks = shard ? all.filter((_, position) => position % shard.count === shard.index - 1) : all;
  try {
    mkdirSync(join(out, 'modules'), { recursive: true });
  } catch (error) {
    throw new UsageError(`--out: cannot make the folder ${out} (${messageOf(error)}). Name another.`);
  }

  const modules: ModuleResult[] = [];
  const pending: { position: number; picked: Picked; cacheKey: string }[] = [];
  for (const [position, picked] of picks.entries()) {
    const cacheKey = await cacheKeyOf(picked, seconds, app);
    const earlier = options.fresh ? undefined : earlierResult(namesOf(picked), cacheKey, options);
    if (earlier) modules[position] = earlier;
    else pending.push({ position, picked, cacheKey });
  }
  const resumed = picks.length - pending.length;
  if (pending.length > 0) {
    const { config, context } = app;
    // Built first, so that a missing compiler is one error and not every module's.
    await ensureEmulator(config.paths, context);
    const progress = context.progress('Surveying', picks.length);
    let done = resumed;
    progress.update(done);
    await inParallel(pending, options.jobs, context.signal, async ({ position, picked, cacheKey }) => {
      const result = await surveyModule(picked, options, app);
      await writeVersioned(join(out, `${stemOf(result)}.json`), { version: 1, basis: cacheKey, result });
      modules[position] = result;
      progress.update(++done);
      const outcome = result.reason?.message ?? result.verdict;
      context.log.info(`${done}/${picks.length} ${nameOf(result)}: ${outcome}`);
    }).finally(() => progress.stop());
  }
  return { report: reportOf({ image: all[0]!.image.kind, seed, seconds, shard }, modules), resumed };
}

/** Every available module, whatever its weight, in the same order on every machine. */
async function picksFor({ unit, module, seed }: SurveyOptions, app: App): Promise<Picked[]> {
  const { config, context } = app;
  const catalogue = await openCatalogue(config, context.log);
  await checkConfig(catalogue, app);
  const narrowed = unit !== undefined || module !== undefined;
  if (!narrowed) warnAboutBroken(catalogue, context.log);
  const { modules, image } = narrowed
    ? await shortlist(catalogue, { unit, module }, config, context.log)
    : { modules: await allAvailableModules(catalogue, context.log), image: catalogue.image };
  if (modules.length === 0) {
    throw new UsageError(
      `There is nothing to survey: no unit has its payloads in ${image.folder}. "dotscr list-units" shows what each one needs.`,
    );
  }
  // Each module gets its own seed, so that a survey covers many themes and dates.
  return modules.map((each) => {
    const random = seededRandom(seed, `survey ${nameOf(namesOf(each))}`);
    return { ...each, image, seed: random.integer(0, 2 ** 32 - 1) };
  });
}

async function surveyModule(picked: Picked, options: SurveyOptions, app: App): Promise<ModuleResult> {
  const names = namesOf(picked);
  try {
    app.context.signal.throwIfAborted();
    const { recipe, seconds, reason, flashing, picture } = await observe(picked, options.duration, app);
    const png = `${stemOf(names)}.png`;
    if (picture) await writePng(join(options.out, png), picture);
    return {
      ...names,
      verdict: reason ? 'rejected' : 'passed',
      reason,
      flashing,
      seconds,
      recipe,
      picture: picture && png,
      settings: options.settings && !reason ? await trySettings(picked, recipe.settings, app) : null,
    };
  } catch (error) {
    if (!mayBeSpecific(error, app)) throw error;
    const empty = { flashing: null, seconds: 0, recipe: null, picture: null, settings: null };
    return { ...names, verdict: 'error', reason: { code: 'error', message: error.message }, ...empty };
  }
}

/** A module's stored result, if it is still valid. An error is never reused, since the host may have caused it. */
function earlierResult(name: ModuleName, cacheKey: string, options: SurveyOptions): ModuleResult | undefined {
  const found = readIfIntact(join(options.out, `${stemOf(name)}.json`), resultFile);
  if (found?.basis !== cacheKey || found.result.verdict === 'error') return undefined;
  const lacksSettings = options.settings && found.result.verdict === 'passed' && !found.result.settings;
  return lacksSettings ? undefined : (found.result as unknown as ModuleResult);
}

/** What a result depends on. It is the same on every machine, so that shards can be merged. */
async function cacheKeyOf({ unit, image, seed }: Picked, seconds: number, { config }: App): Promise<string> {
  const hashes = (await hashesOf(zipsFor(unit, image))).map(({ sha256 }) => sha256);
  return [seed, seconds, config.record.machine ?? 'auto', config.check.flashing, ...hashes].join(' ');
}

/**
 * The path of a module's files, without the extension. It is readable, safe in a URL, and distinct for names that
 * differ only in punctuation.
 */
function stemOf(name: ModuleName): string {
  const slug = nameOf(name).replace(/\W+/g, '-').slice(0, 80);
  return `modules/${slug}-${hash('sha256', nameOf(name)).slice(0, 8)}`;
}
