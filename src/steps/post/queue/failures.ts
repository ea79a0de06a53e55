import { Fault, isRefusal } from '../../../plugins/destinations/fault.js';
import { explain, redact } from '../../../system/errors.js';
import { DAY_MS } from '../../../system/time.js';
import { isInDoubt } from '../../archive/run-record.js';
import type { PostJob } from '../job.js';
import { OutcomeUnknown } from '../message/attempt.js';
import { OptedOut } from '../message/replies.js';
import type { DestinationState } from './destination-state.js';
import { adviceFor } from './resolve.js';

// The queue's rule:
//
// 1. Posts go out oldest first, and when one fails, the next one tried is the post that has failed least often.
// 2. If that one fails too, the destination is down: the drain ends, and nothing counts against either post.
// 3. If it goes out, the failure counts against the first post. A post is given up after 12 such failures.

const MAX_FAILURES_IN_A_ROW = 2;
/** A strike is a failure of one post that was followed, in the same drain, by the success of another. */
const MAX_STRIKES = 12;

/** The wait after a post's first, second and later failed attempts. An attempt may cost an upload. */
const BACKOFF_MINUTES = [0, 0, 0, 10, 20, 40, 80, 160];
const MAX_BACKOFF_MINUTES = 300;

/** A failure that left a post queued. It has no `fault` if it happened on this machine, for example in a filter. */
interface FailedPost {
  job: PostJob;
  fault?: Fault;
}

/** Decides whether each failure in one drain is the post's or the destination's, and reports it. */
export class Failures {
  inARow = 0;
  /** Whether an error was reported that makes the exit code 1. */
  reportedError = false;
  /** Why a run could not be saved. It is thrown only after the other runs have been tried. */
  saveError: unknown;
  private anyPosted = false;
  /** The failures that no success has followed. */
  private unexplained: FailedPost[] = [];

  constructor(private readonly state: DestinationState) {}

  get endsDrain(): boolean {
    return this.inARow >= MAX_FAILURES_IN_A_ROW || this.state.rateLimit !== undefined;
  }

  /** Whether the latest attempt at this destination failed, in this drain or an earlier one. */
  get mayBeDown(): boolean {
    return this.inARow > 0 || (!this.anyPosted && this.state.reportedErrors.length > 0);
  }

  /** Gives the post up if no retry can help, and otherwise leaves it queued for the next drain. */
  async postFailed(job: PostJob, error: unknown): Promise<void> {
    const { run, delivery, context, config } = job;
    // A server may quote the request that it refuses, secrets included, and this text is archived.
    delivery.problem = redact(explain(error), config.secrets).replace(/\.$/, '');
    if (error instanceof OptedOut) {
      delivery.status = 'dropped';
      context.log.info(`Run ${run.id} is not posted to ${delivery.destination}: ${delivery.problem}.`);
    } else if (error instanceof OutcomeUnknown) {
      this.giveUp(job, 'unknown');
    } else if (isRefusal(error)) {
      this.giveUp(job, 'failed');
    } else {
      this.retryLater({ job, fault: error instanceof Fault ? error : undefined });
    }
    if (!(await this.trySave(job)) || delivery.status === 'pending') this.inARow += 1;
  }

  /**
   * The destination works, so each post that failed before this one gets a strike. A text does not count against
   * a clip, because an account may be allowed to post text and no video.
   */
  async postSucceeded({ withClip }: { withClip: boolean }): Promise<void> {
    this.inARow = 0;
    this.anyPosted = true;
    const blamed = this.unexplained.filter(({ job }) => withClip || job.run.record.kind === 'text');
    this.unexplained = this.unexplained.filter((failure) => !blamed.includes(failure));
    for (const { job, fault } of blamed) {
      const strikes = (job.delivery.strikes = (job.delivery.strikes ?? 0) + 1);
      if (strikes >= MAX_STRIKES) this.giveUp(job, isInDoubt(job.delivery) ? 'unknown' : 'failed');
      else job.context.log[strikes === 1 && !fault?.postSpecific ? 'warn' : 'info'](staysQueued(job));
      await this.trySave(job);
    }
  }

  /** If the run cannot be saved, `saveError` is all that is reported about it. */
  async trySave(job: PostJob): Promise<boolean> {
    try {
      await job.save();
      return true;
    } catch (error) {
      this.saveError ??= error;
      this.unexplained = this.unexplained.filter((failure) => failure.job !== job);
      return false;
    }
  }

  /**
   * Logs the failures that no success has followed. Each kind of error is reported once, until the destination
   * works again. A repeat is logged as `info`, unless the owner has `asked` for this very post.
   */
  report(asked: boolean): void {
    if (this.anyPosted && this.unexplained.every(isPostSpecific)) this.state.reportedErrors = [];
    const reported = new Set(this.state.reportedErrors);
    for (const failure of this.unexplained) {
      const { job, fault } = failure;
      const { log } = job.context;
      const start = `Cannot post to ${job.delivery.destination}: ${job.delivery.problem}.`;
      const kind = !fault ? 'local' : fault.retryable ? 'outage' : `account ${fault.status ?? ''}`;
      if (fault?.retryAt && fault.retryAt.getTime() - job.context.now().getTime() > DAY_MS) {
        log.warn(
          `${start} It wants no request before ${fault.retryAt.toISOString()}, so posts stay queued until then. ` +
            `"dotscr post ${job.run.id}" tries sooner.`,
        );
      } else if (!asked && (isPostSpecific(failure) || reported.has(kind))) {
        log.info(staysQueued(job));
        continue;
      } else if (!fault) {
        log.warn(staysQueued(job));
      } else if (fault.retryable) {
        log.warn(`${start} The post stays queued for the next run.`);
      } else {
        log.error(`${start} Posts stay queued until this is fixed.`);
        this.reportedError = true;
      }
      reported.add(kind);
    }
    this.state.reportedErrors = [...reported];
  }

  private retryLater(failure: FailedPost): void {
    const { job, fault } = failure;
    const now = job.context.now().getTime();
    this.unexplained.push(failure);
    const minutes = BACKOFF_MINUTES[failedAttempts(job)] ?? MAX_BACKOFF_MINUTES;
    job.delivery.setbacks = failedAttempts(job) + 1;
    if (minutes > 0 && isPostSpecific(failure))
      job.delivery.notBefore = new Date(now + minutes * 60_000).toISOString();
    if (fault?.retryAt) this.state.rateLimit = { from: now, until: fault.retryAt.getTime() };
  }

  private giveUp({ run, delivery, context }: PostJob, status: 'failed' | 'unknown'): void {
    delivery.status = status;
    this.reportedError = true;
    context.log.error(adviceFor(run.id, delivery));
  }
}

/**
 * How many drains have tried a post and left it queued, for whatever reason. `setbacks` is the name under which
 * `run.json` stores these failed attempts.
 */
export function failedAttempts({ delivery }: PostJob): number {
  return delivery.setbacks ?? 0;
}

export function isBackingOff({ delivery, context }: PostJob): boolean {
  const minutesLeft = (Date.parse(delivery.notBefore ?? '') - context.now().getTime()) / 60_000;
  // A longer wait was set while the clock was wrong.
  return minutesLeft > 0 && minutesLeft <= MAX_BACKOFF_MINUTES;
}

/** Either the destination says so, or the post has failed before while others succeeded. */
function isPostSpecific({ job, fault }: FailedPost): boolean {
  return fault?.postSpecific ?? Boolean(job.delivery.strikes);
}

function staysQueued({ run, delivery }: PostJob): string {
  return `Run ${run.id} stays queued for ${delivery.destination}: ${delivery.problem}.`;
}
