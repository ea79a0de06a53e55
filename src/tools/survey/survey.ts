import { setMaxListeners } from 'node:events';
import { ensureEmulator } from '../../emulator/ensure.js';
import type { App } from '../../pipeline/app.js';
import { nameOf } from '../../plugins/units/module-name.js';
import { namesOf, type Picked, zipsFor } from '../../steps/pick/picked.js';
import { Failure } from '../../system/errors.js';
import { hashFile } from '../../windows/image.js';
import { observe } from './observe.js';
import type { ModuleResult, Results } from './results.js';
import { trySettings } from './settings.js';

export interface SurveyJob {
  picks: Picked[];
  results: Results;
  seconds: number;
  /** Whether to try each setting at two values. */
  settings: boolean;
  /** Whether to record again what the folder already has. */
  fresh: boolean;
  jobs: number;
}

/** Judges each module, several at a time. The results are in the order of `picks`. */
export async function survey(
  job: SurveyJob,
  app: App,
): Promise<{ modules: ModuleResult[]; resumed: number }> {
  const { context } = app;
  const modules: ModuleResult[] = [];
  const hashes = new Map<string, string>();
  const queue: { position: number; picked: Picked; basis: string }[] = [];
  for (const [position, picked] of job.picks.entries()) {
    const basis = await basisOf(picked, job.seconds, hashes, app);
    const earlier = job.fresh ? undefined : job.results.find(namesOf(picked), basis);
    if (earlier && isComplete(earlier, job)) modules[position] = earlier;
    else queue.push({ position, picked, basis });
  }
  const total = job.picks.length;
  const resumed = total - queue.length;
  if (queue.length === 0) return { modules, resumed };

  // Built first, so that a missing compiler is one error and not every module's.
  await ensureEmulator(app.config.paths, context);
  // Each job listens for the end of the process.
  setMaxListeners(0, context.signal, process);
  const progress = context.progress('Surveying', total);
  let done = resumed;
  const work = async (): Promise<void> => {
    for (let next; (next = queue.shift());) {
      const result = await surveyModule(next.picked, job, app);
      await job.results.save(result, next.basis);
      modules[next.position] = result;
      progress.update(++done);
      context.log.info(`${done}/${total} ${nameOf(result)}: ${result.reason?.message ?? result.verdict}`);
    }
  };
  const stopOthers = (error: unknown): never => {
    queue.length = 0;
    throw error;
  };
  progress.update(done);
  const ends = await Promise.allSettled(Array.from({ length: job.jobs }, () => work().catch(stopOthers)));
  progress.stop();
  for (const end of ends) if (end.status === 'rejected') throw end.reason;
  return { modules, resumed };
}

async function surveyModule(picked: Picked, job: SurveyJob, app: App): Promise<ModuleResult> {
  const names = namesOf(picked);
  try {
    app.context.signal.throwIfAborted();
    const { recipe, seconds, reason, flashing, picture } = await observe(picked, job.seconds, app);
    return {
      ...names,
      verdict: reason ? 'rejected' : 'passed',
      reason,
      flashing,
      seconds,
      recipe,
      picture: picture && (await job.results.savePicture(names, picture)),
      settings: job.settings && !reason ? await trySettings(picked, recipe.settings, app) : null,
    };
  } catch (error) {
    if (app.context.signal.aborted || !(error instanceof Failure)) throw error;
    const nothing = { flashing: null, seconds: 0, recipe: null, picture: null, settings: null };
    return { ...names, verdict: 'error', reason: { code: 'error', message: error.message }, ...nothing };
  }
}

/** An error may have been the machine's, so it is tried again. */
function isComplete({ verdict, settings }: ModuleResult, job: SurveyJob): boolean {
  return verdict === 'rejected' || (verdict === 'passed' && (settings !== null || !job.settings));
}

/** What a result rests on. It is the same on every machine, so that shards can be merged. */
async function basisOf(
  { unit, image, seed }: Picked,
  seconds: number,
  hashes: Map<string, string>,
  { config }: App,
): Promise<string> {
  const parts = [seed, seconds, config.record.machine ?? 'auto', config.check.flashing];
  for (const { path } of zipsFor(unit, image)) {
    if (!hashes.has(path)) hashes.set(path, await hashFile(path));
    parts.push(hashes.get(path)!);
  }
  return parts.join(' ');
}
