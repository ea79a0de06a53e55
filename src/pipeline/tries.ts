import { existsSync } from 'node:fs';
import { EmulatorFailure } from '../emulator/dosbox.js';
import { type ModuleName, nameOf } from '../plugins/units/module.js';
import type { Run } from '../steps/archive/archive.js';
import type { RejectedRecord } from '../steps/archive/run-record.js';
import { suspendedModules } from '../steps/archive/suspended.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import type { Staged } from '../steps/stage/stage.js';
import { Failure, HostFailure, messageOf, redact } from '../system/errors.js';
import { isOwnPick, type RunJob } from './request.js';

interface FailedTry {
  picked: Picked;
  error: unknown;
}

/**
 * Decides what follows each try of one run: another try, or an error. What was asked for by name gets one try.
 * An error is reported and nothing of it is stored, so only the check's rejections count against a module.
 */
export class Tries {
  /** The try under way, until it has been recorded. */
  current: Picked | undefined;
  private isStaged = false;
  private tried: ModuleName[] = [];
  /** These were not recorded, and use up no try. */
  private readonly sensitive: ModuleName[] = [];
  /** Not reported yet, so that a run in which every try fails gives one error. */
  private failures: FailedTry[] = [];
  /** The error because of which the extensions' edits and effects have been left out. */
  private errorWithHooks: unknown;

  constructor(
    private readonly candidates: ModuleName[],
    private readonly job: RunJob,
  ) {}

  /** The modules that have been tried, and if others are left, all those of a unit that has failed. */
  excluded(): ModuleName[] {
    const done = [...this.tried, ...this.sensitive];
    const ofFailedUnits = this.candidates.filter(({ unit }) =>
      this.failures.some(({ picked }) => picked.unit.name === unit),
    );
    const all = [...done, ...ofFailedUnits];
    return new Set(all.map(nameOf)).size < this.candidates.length ? all : done;
  }

  /** A try has been staged, which is when its unit says whether it is sensitive. Throws if nothing else is left. */
  shouldRecord({ recipe, description }: Staged): boolean {
    this.isStaged = true;
    if (!this.job.avoidWarnings || !description.sensitive) return true;
    this.sensitive.push(recipe);
    if (!this.hasTriesLeft())
      throw new Failure('The modules that are left to pick are all marked as sensitive.');
    this.isStaged = false;
    return false;
  }

  /** A try has come to a verdict. So this machine works, and the failures before it can be reported. */
  async recorded(): Promise<void> {
    [this.current, this.isStaged] = [undefined, false];
    for (const failure of this.failures.splice(0)) await reportFailedTry(failure, this.job);
    if (this.errorWithHooks === undefined) return;
    const cause = messageOf(this.errorWithHooks);
    this.errorWithHooks = undefined;
    await this.job.app.extensions.report(
      `The run went on without the extensions' "files" and "video" hooks. With them it failed: ${cause}`,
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

  /** A try has thrown. Throws too, unless another try could do better. */
  async failed(error: unknown): Promise<undefined> {
    const { context, extensions } = this.job.app;
    const picked = this.current;
    // Only a failure of staging or of the emulator can be specific to a module.
    const mayBeSpecific = this.isStaged
      ? error instanceof EmulatorFailure
      : error instanceof Failure && !(error instanceof HostFailure);
    [this.current, this.isStaged] = [undefined, false];
    if (context.signal.aborted || !picked || !isOwnPick(this.job)) throw error;
    if (await extensions.suspendFailedExtension(error)) return;

    if (mayBeSpecific) {
      this.failures.push({ picked, error });
      this.tried.push(namesOf(picked));
      if (this.hasTriesLeft())
        return void context.log.info(
          `${nameOf(namesOf(picked))} failed: ${messageOf(error)} Trying another.`,
        );
    }
    // An extension may be the cause, so start again without their edits and effects.
    if (!extensions.hooks.suspend(['files', 'video'])) throw error;
    [this.tried, this.failures, this.errorWithHooks] = [[], [], error];
  }

  private hasTriesLeft(): boolean {
    const maxTries = (this.job.unit ?? this.job.module) === undefined ? this.job.app.config.check.tries : 1;
    return this.tried.length < Math.min(maxTries, this.candidates.length - this.sensitive.length);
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

export async function reportFailedTry({ picked, error }: FailedTry, { app }: RunJob): Promise<void> {
  const { config, context, extensions } = app;
  const message = redact(messageOf(error), config.secrets);
  const warning = `${nameOf(namesOf(picked))} failed with seed ${picked.seed}. Another module took its place. ${message}`;
  context.log.warn(warning);
  await extensions.failed(warning);
}
