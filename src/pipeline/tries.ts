import { existsSync } from 'node:fs';
import { EmulatorFailure } from '../emulator/dosbox.js';
import { type ModuleName, nameOf } from '../plugins/units/module.js';
import type { Run } from '../steps/archive/archive.js';
import type { RejectedRecord } from '../steps/archive/run-record.js';
import { suspendedModules } from '../steps/archive/suspended.js';
import { namesOf, type Picked } from '../steps/pick/picked.js';
import { Failure, HostFailure, messageOf, redact } from '../system/errors.js';
import { isRandomPick, type RunJob } from './request.js';

interface FailedTry {
  picked: Picked;
  error: unknown;
}

/**
 * Decides whether a run tries another module after one has given no clip. Each method that is told of such a try
 * returns if the run should go on, and throws if it should give up.
 *
 * A random pick gets `[check] tries` tries, and a unit or module that was asked for by name gets one. Errors are
 * reported but never stored, so only the check's rejections can lead to a module's suspension.
 */
export class Tries {
  /** The modules that were rejected or failed. Each has used up one try. */
  private tried: ModuleName[] = [];
  /** The modules that were skipped as sensitive. They were not recorded, and use up no try. */
  private readonly skipped: ModuleName[] = [];
  /** These are reported only after a later recording works, so that a run in which all tries fail gives one error. */
  private unreportedFailures: FailedTry[] = [];
  /** The error after which the extensions' `files` and `video` hooks were suspended, until it is reported. */
  private errorWithHooks: unknown;

  constructor(
    private readonly candidates: ModuleName[],
    private readonly job: RunJob,
  ) {}

  /**
   * The modules that the next pick should avoid: those that were tried or skipped, and the other modules of a unit
   * that has failed, unless that would leave nothing to pick.
   */
  excluded(): ModuleName[] {
    const alreadyPicked = [...this.tried, ...this.skipped];
    const failedUnits = this.unreportedFailures.map(({ picked }) => picked.unit.name);
    const all = [...alreadyPicked, ...this.candidates.filter(({ unit }) => failedUnits.includes(unit))];
    return new Set(all.map(nameOf)).size < this.candidates.length ? all : alreadyPicked;
  }

  /** A unit says that it is sensitive only when it is staged, so the pick cannot avoid it. */
  async skipSensitive(picked: Picked): Promise<undefined> {
    this.skipped.push(namesOf(picked));
    if (this.hasTriesLeft()) return;
    const error = new Failure('The modules that are left to pick are all marked as sensitive.');
    return this.failed({ picked, error }, false);
  }

  /** Any expected failure of staging may be specific to the module, unless it is known to be the host's. */
  stagingFailed(picked: Picked, error: unknown): Promise<undefined> {
    return this.failed({ picked, error }, error instanceof Failure && !(error instanceof HostFailure));
  }

  /** Only the emulator's failures may be specific to the module. FFmpeg, for one, would fail for the next as well. */
  recordingFailed(picked: Picked, error: unknown): Promise<undefined> {
    return this.failed({ picked, error }, error instanceof EmulatorFailure);
  }

  async rejected(run: Run<RejectedRecord>): Promise<void> {
    const message = describeRejection(run, this.job);
    await this.job.app.extensions.notify('rejected', message);
    this.tried.push(run.record.recipe);
    if (this.hasTriesLeft()) return this.job.app.context.log.info(`${message} Trying another.`);
    const count = this.tried.length;
    throw new Failure(
      count === 1
        ? `${message} If the picture is as it should be, add --no-check.`
        : `All ${count} modules that were tried were rejected; "dotscr history" lists them. The last: ${message}`,
    );
  }

  /** Call this once a module has been recorded and checked, which shows that the host did not cause those errors. */
  async reportEarlierErrors(): Promise<void> {
    for (const failure of this.unreportedFailures) await reportFailedTry(failure, this.job);
    if (this.errorWithHooks !== undefined) {
      await this.job.app.extensions.report(
        'The run went on without the extensions\' "files" and "video" hooks. ' +
          `With them it failed: ${messageOf(this.errorWithHooks)}`,
      );
    }
    this.unreportedFailures = [];
    this.errorWithHooks = undefined;
  }

  /** Looks for a way to go on: without the extension that failed, with another module, or without any extension. */
  private async failed({ picked, error }: FailedTry, mayBeModuleSpecific: boolean): Promise<undefined> {
    const { context, extensions } = this.job.app;
    if (context.signal.aborted || !isRandomPick(this.job)) throw error;
    if (await extensions.suspendFailedExtension(error)) return;

    if (mayBeModuleSpecific) {
      this.unreportedFailures.push({ picked, error });
      this.tried.push(namesOf(picked));
      if (this.hasTriesLeft()) {
        context.log.info(`${nameOf(namesOf(picked))} failed: ${messageOf(error)} Trying another.`);
        return;
      }
    }

    // An extension's file edit or video filter can break a later step, so start again without those hooks.
    const hadHooks = extensions.hooks.suspend(['files', 'video']);
    if (!hadHooks) throw error;
    this.tried = [];
    this.unreportedFailures = [];
    this.errorWithHooks = error;
  }

  private hasTriesLeft(): boolean {
    const { unit, module, app } = this.job;
    const maxTries = unit === undefined && module === undefined ? app.config.check.tries : 1;
    return this.tried.length < Math.min(maxTries, this.candidates.length - this.skipped.length);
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
