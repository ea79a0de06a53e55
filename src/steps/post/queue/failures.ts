import { Fault, isRefusal } from '../../../plugins/destinations/fault.js';
import { explain, redact } from '../../../system/errors.js';
import { DAY_MS } from '../../../system/time.js';
import { isInDoubt } from '../../archive/run-record.js';
import type { PostJob } from '../job.js';
import { OutcomeUnknown } from '../message/attempt.js';
import { OptedOut } from '../message/replies.js';
import { type DestinationState, MAX_DELAY_MS } from './queue.js';
import { adviceFor } from './resolve.js';

/** A failure that left a post pending. With no `fault` it happened on this machine, as in a filter. */
interface FailedPost {
  job: PostJob;
  fault?: Fault;
}

/** In how many drains a post may fail while others succeed: with an account error, and with any other. */
const MAX_STRIKES = { account: 2, other: 12 };
/** A post that fails by itself is tried at each drain this often. Then it waits longer and longer. */
const TRIES_WITHOUT_DELAY = 4;
const FIRST_DELAY_MS = 10 * 60 * 1000;

/** Works out whether each failure of one drain lies with the post or with the destination, and reports it once. */
export class Failures {
  inARow = 0;
  anyPosted = false;
  /** Whether something was reported that makes the exit code 1. */
  reportedError = false;
  /** Why a run could not be saved. It ends the drain only after the other runs have had their turn. */
  saveError: unknown;
  private pending: FailedPost[] = [];

  constructor(private readonly state: DestinationState) {}

  /** Gives the post up, or leaves it pending for the next drain. */
  async postFailed(job: PostJob, error: unknown): Promise<void> {
    const { run, delivery, context, config } = job;
    // A server may quote the request that it refuses, and its words are archived.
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
   * The destination works, so each post that failed before this one gets a strike.
   * A post without a clip proves less: an account may be allowed text and no video.
   */
  async postSucceeded({ withClip }: { withClip: boolean }): Promise<void> {
    this.inARow = 0;
    this.anyPosted = true;
    const blamed = this.pending.filter(({ job }) => withClip || job.run.record.kind === 'text');
    this.pending = this.pending.filter((failure) => !blamed.includes(failure));
    for (const { job, fault } of blamed) {
      const strikes = (job.delivery.strikes = (job.delivery.strikes ?? 0) + 1);
      if (strikes >= MAX_STRIKES[fault?.kind === 'account' ? 'account' : 'other'])
        this.giveUp(job, isInDoubt(job.delivery) ? 'unknown' : 'failed');
      else job.context.log[strikes === 1 && !fault?.postSpecific ? 'warn' : 'info'](staysQueued(job));
      await this.trySave(job);
    }
  }

  /** A run that cannot be saved is reported by `saveError` alone. */
  async trySave(job: PostJob): Promise<boolean> {
    try {
      await job.save();
      return true;
    } catch (error) {
      this.saveError ??= error;
      this.pending = this.pending.filter((failure) => failure.job !== job);
      return false;
    }
  }

  /** Logs the failures that no later success has explained. One that was reported before is only `info`. */
  report(asked: boolean): void {
    if (this.anyPosted && this.pending.every(isPostSpecific)) this.state.told = [];
    const reported = new Set(this.state.told);
    for (const failure of this.pending) {
      const { job, fault } = failure;
      const { log } = job.context;
      const start = `Cannot post to ${job.delivery.destination}: ${job.delivery.problem}.`;
      if (fault?.retryAt && fault.retryAt.getTime() - job.context.now().getTime() > DAY_MS) {
        reported.add('outage');
        log.warn(
          `${start} It wants no request before ${fault.retryAt.toISOString()}, so posts stay queued until then. ` +
            `"dotscr post ${job.run.id}" tries sooner.`,
        );
      } else if (isPostSpecific(failure) && !asked) {
        log.info(staysQueued(job));
      } else {
        const cause = !fault ? 'local' : fault.retryable ? 'outage' : `account ${fault.status ?? ''}`;
        const isNew = cause === 'outage' ? reported.size === 0 : !reported.has(cause) || asked;
        reported.add(cause);
        if (!fault) log[isNew ? 'warn' : 'info'](staysQueued(job));
        else if (fault.retryable)
          log[isNew ? 'warn' : 'info'](`${start} The post stays queued for the next run.`);
        else log[isNew ? 'error' : 'info'](`${start} Posts stay queued until this is fixed.`);
        this.reportedError ||= isNew && fault?.kind === 'account';
      }
    }
    this.state.told = [...reported];
  }

  private retryLater(failure: FailedPost): void {
    const { delivery, context } = failure.job;
    const now = context.now().getTime();
    this.pending.push(failure);
    delivery.setbacks = (delivery.setbacks ?? 0) + 1;
    // Each try may cost an upload, and the daemon drains every few minutes.
    const doublings = delivery.setbacks - TRIES_WITHOUT_DELAY;
    const delay = Math.min(FIRST_DELAY_MS * 2 ** doublings, MAX_DELAY_MS);
    if (doublings >= 0 && isPostSpecific(failure)) delivery.notBefore = new Date(now + delay).toISOString();
    const retryAt = failure.fault?.retryAt;
    if (retryAt) Object.assign(this.state, { notBefore: retryAt.getTime(), limitedAt: now });
  }

  private giveUp({ run, delivery, context }: PostJob, status: 'failed' | 'unknown'): void {
    delivery.status = status;
    this.reportedError = true;
    context.log.error(adviceFor(run.id, delivery));
  }
}

function isPostSpecific({ job, fault }: FailedPost): boolean {
  return Boolean(fault?.postSpecific ?? job.delivery.strikes);
}

function staysQueued({ run, delivery }: PostJob): string {
  return `Run ${run.id} stays queued for ${delivery.destination}: ${delivery.problem}.`;
}
