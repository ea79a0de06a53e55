import { existsSync } from 'node:fs';
import { ensureEmulator } from '../emulator/ensure.js';
import { type ModuleName, nameOf } from '../plugins/units/module.js';
import type { Recipe } from '../recipe.js';
import type { Archive, Run } from '../steps/archive/archive.js';
import type { RejectedRecord } from '../steps/archive/record.js';
import { FAILED, suspendedModules } from '../steps/archive/suspended.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { Failure, isHostError, messageOf, redact } from '../system/errors.js';
import { isOwnPick, type RunJob } from './request.js';

interface FailedTry {
  picked: Picked;
  error: unknown;
}

/** Decides what follows each try of one run: another try, or an error. What was asked for by name gets one try. */
export class Tries {
  /** The try under way, until it has been recorded. */
  current: Picked | undefined;
  private tried: ModuleName[] = [];
  /** Not reported yet: if every try fails, no module is to blame. */
  private failures: FailedTry[] = [];
  /** The error because of which the extensions' edits and effects have been left out. */
  private errorWithHooks: unknown;

  constructor(
    private readonly candidates: ModuleName[],
    private readonly job: RunJob,
  ) {}

  /** The modules that have been tried, and if others are left, all those of a unit that has failed twice. */
  excluded(): ModuleName[] {
    const ofFailingUnits = this.candidates.filter(
      ({ unit }) => this.failures.filter(({ picked }) => picked.unit.name === unit).length > 1,
    );
    const all = [...this.tried, ...ofFailingUnits];
    return new Set(all.map(nameOf)).size < this.candidates.length ? all : this.tried;
  }

  /** A try has come to a verdict. So this machine works, and the failures before it can be reported. */
  async recorded(): Promise<void> {
    this.current = undefined;
    for (const failure of this.failures.splice(0)) await reportFailedTry(failure, this.job);
    if (this.errorWithHooks === undefined) return;
    const cause = messageOf(this.errorWithHooks);
    this.errorWithHooks = undefined;
    await this.job.app.extensions.report(
      `The run went on without the extensions' "files" and "video" hooks. With them every try failed: ${cause}`,
    );
  }

  /** The check has rejected a try. Throws if it was the last. */
  async rejected(run: Run<RejectedRecord>): Promise<void> {
    const message = describeRejection(run, this.job);
    await this.job.app.extensions.notify('rejected', message);
    const tries = this.tried.push(run.record.recipe);
    if (this.hasTriesLeft()) return this.job.app.context.log.info(`${message} Trying another.`);
    throw new Failure(
      tries === 1
        ? `${message} If the picture is as it should be, add --no-check.`
        : `All ${tries} modules that were tried were rejected; "dotscr history" lists them. The last: ${message}`,
    );
  }

  /** A try has thrown, as when its unit does or the emulator hangs. Throws if it was the last. */
  async failed(error: unknown): Promise<undefined> {
    const { config, context, extensions } = this.job.app;
    const picked = this.current;
    this.current = undefined;
    if (context.signal.aborted || !picked || !isOwnPick(this.job)) throw error;
    if (await extensions.suspendFailedExtension(error)) return;
    // A failing build of the emulator throws here, rather than once for each module.
    await ensureEmulator(config.paths, context);

    this.failures.push({ picked, error });
    this.tried.push(namesOf(picked));
    if (this.hasTriesLeft())
      return void context.log.info(`${nameOf(namesOf(picked))} failed: ${messageOf(error)} Trying another.`);
    // Every try has failed. An extension may be the cause, so start again without their edits and effects.
    if (!extensions.hooks.suspend(['files', 'video'])) throw this.failures[0]!.error;
    [this.tried, this.failures, this.errorWithHooks] = [[], [], error];
  }

  private hasTriesLeft(): boolean {
    const maxTries = (this.job.unit ?? this.job.module) === undefined ? this.job.app.config.check.tries : 1;
    return this.tried.length < Math.min(maxTries, this.candidates.length);
  }
}

function describeRejection({ id, record, screenshot }: Run<RejectedRecord>, job: RunJob): string {
  const { config, context } = job.app;
  const { code, message } = record.reason;
  const suspended = suspendedModules(config, context.now(), job.outbox.archive).find(({ run }) => run === id);
  const suspension = suspended
    ? ` After ${suspended.rejections} rejections in a row, random picks leave it out for ${config.check.suspend_days} days.`
    : '';
  const where = existsSync(screenshot)
    ? `See the screenshot ${screenshot} of run ${id}.`
    : `Its run is ${id}.`;
  return `${nameOf(record.recipe)} was rejected (${code}): ${message.replace(/\.$/, '')}.${suspension} ${where}`;
}

/** Warns of a try that threw, and suspends its module unless the failure was the host's. */
export async function reportFailedTry({ picked, error }: FailedTry, { outbox, app }: RunJob): Promise<void> {
  const { config, context, extensions } = app;
  const { suspend_after, suspend_days } = config.check;
  const message = redact(messageOf(error), config.secrets);
  const isOwn = !isHostError(error);
  if (isOwn) await suspendModule(picked, message, outbox.archive);
  const suspension =
    isOwn && suspend_after > 0 ? `, and random picks leave it out for ${suspend_days} days` : '';
  const warning = `${nameOf(namesOf(picked))} failed with seed ${picked.seed}. Another module took its place${suspension}. ${message}`;
  context.log.warn(warning);
  await extensions.failed(warning);
}

/** Archives a failed run, which is what suspends a module. Only the pick is known, since staging may have failed. */
async function suspendModule(picked: Picked, message: string, archive: Archive): Promise<void> {
  const recipe: Recipe = {
    ...namesOf(picked),
    seed: picked.seed,
    image: picked.image.kind,
    settings: {},
    theme: { scheme: '', pattern: '', wallpaper: '' },
    date: '',
    duration: 1,
    machine: '',
    cycles: 0,
    start: 'auto',
    payloads: [],
  };
  await archive.storeRejection({ recipe, reason: { code: FAILED, message } });
}
