import { Fault } from '../../plugins/destinations/fault.js';
import { explain } from '../../system/errors.js';
import { redact } from '../../system/secrets.js';
import { DAY_MS } from '../../system/time.js';
import { isInDoubt } from '../archive/record.js';
import { Unwanted } from './audience.js';
import type { DestinationState } from './destination-state.js';
import type { Job } from './job.js';
import { adviceFor } from './resolve.js';
import { OutcomeUnknown } from './send-part.js';

/** What left a post pending. With no `fault` it lay on this machine, as a filter that failed does. */
interface Setback {
  job: Job;
  fault?: Fault;
}

/** In how many drains a post may fail while others get through: if it is refused, and if that can pass. */
const MOST_STRIKES = { account: 2, other: 12 };
/** A post that is trouble by itself is tried at each drain this often. Then it waits longer and longer. */
const PROMPT_TRIES = 4;
const FIRST_WAIT_MS = 10 * 60 * 1000;
const LONGEST_WAIT_MS = 5 * 60 * 60 * 1000;

/** Works out whose fault each trouble of one drain is, the post's or the destination's, and says it once. */
export class Troubles {
  /** Whether something was reported that makes the exit code 1. */
  failed = false;
  anyPosted = false;
  private setbacks: Setback[] = [];

  /** Settles the post, or leaves it pending and returns the setback. */
  note(job: Job, error: unknown): Setback | undefined {
    const { run, delivery, context, outbox } = job;
    const fault = error instanceof Fault ? error : undefined;
    // A server may quote the request that it refuses, and its words are archived.
    delivery.problem = redact(explain(error), outbox.config.secrets).replace(/\.$/, '');
    if (error instanceof Unwanted) {
      delivery.status = 'dropped';
      context.log.info(`Run ${run.id} is not posted to ${delivery.destination}: ${delivery.problem}.`);
    } else if (error instanceof OutcomeUnknown) {
      this.fail(job, 'unknown');
    } else if (fault && !fault.canPass && fault.kind !== 'account') {
      this.fail(job, 'failed');
    } else {
      delivery.setbacks = (delivery.setbacks ?? 0) + 1;
      const setback = { job, fault };
      if (isOwn(setback)) putOff(job);
      this.setbacks.push(setback);
      return setback;
    }
    return undefined;
  }

  /** For a run that cannot be saved, which is said in its own words. */
  forget(job: Job): void {
    this.setbacks = this.setbacks.filter((setback) => setback.job !== job);
  }

  /**
   * A post has got through, so the setbacks before it were those posts' own. Returns them, to be saved.
   * One without a clip proves less: an account may be allowed text and no video.
   */
  gotThrough({ withClip }: { withClip: boolean }): Job[] {
    this.anyPosted = true;
    const own = this.setbacks.filter(({ job }) => withClip || job.run.record.kind === 'text');
    this.setbacks = this.setbacks.filter((setback) => !own.includes(setback));
    for (const { job, fault } of own) {
      const strikes = (job.delivery.strikes = (job.delivery.strikes ?? 0) + 1);
      if (strikes >= MOST_STRIKES[fault?.kind === 'account' ? 'account' : 'other'])
        this.fail(job, isInDoubt(job.delivery) ? 'unknown' : 'failed');
      else job.context.log[strikes === 1 && !fault?.ownTrouble ? 'warn' : 'info'](staysQueued(job));
    }
    return own.map(({ job }) => job);
  }

  /** Says what is left to blame on the destination. Only what the owner has not been `told` is news. */
  report(state: DestinationState, asked: boolean): void {
    if (this.anyPosted && this.setbacks.every(isOwn)) state.told = [];
    const told = new Set(state.told);
    for (const setback of this.setbacks) {
      const { job, fault } = setback;
      const { delivery, context } = job;
      const start = `Cannot post to ${delivery.destination}: ${delivery.problem}.`;
      if (fault?.retryAt && fault.retryAt.getTime() - context.now().getTime() > DAY_MS) {
        told.add('outage');
        context.log.warn(
          `${start} It wants no request before ${fault.retryAt.toISOString()}, so posts stay queued until then. ` +
            `"dotscr post ${job.run.id}" tries sooner.`,
        );
        continue;
      }
      if (isOwn(setback) && !asked) {
        context.log.info(staysQueued(job));
        continue;
      }
      const cause = !fault ? 'local' : fault.canPass ? 'outage' : `account ${fault.status ?? ''}`;
      const isNews = cause === 'outage' ? told.size === 0 : !told.has(cause) || asked;
      told.add(cause);
      if (!fault) context.log[isNews ? 'warn' : 'info'](staysQueued(job));
      else if (fault.canPass)
        context.log[isNews ? 'warn' : 'info'](`${start} The post stays queued for the next run.`);
      else context.log[isNews ? 'error' : 'info'](`${start} Posts stay queued until this is mended.`);
      this.failed ||= isNews && fault?.kind === 'account';
    }
    state.told = [...told];
  }

  private fail({ run, delivery, context }: Job, status: 'failed' | 'unknown'): void {
    delivery.status = status;
    this.failed = true;
    context.log.error(adviceFor(run.id, delivery));
  }
}

export function isWaiting({ delivery }: Job, now: Date): boolean {
  const left = Date.parse(delivery.notBefore ?? '') - now.getTime();
  // A longer wait comes from a clock that was wrong.
  return left > 0 && left <= LONGEST_WAIT_MS;
}

function isOwn({ job, fault }: Setback): boolean {
  return Boolean(fault?.ownTrouble ?? job.delivery.strikes);
}

/** Each try may cost an upload, and the daemon drains every few minutes. */
function putOff({ delivery, context }: Job): void {
  const doublings = (delivery.setbacks ?? 0) - PROMPT_TRIES;
  const wait = Math.min(FIRST_WAIT_MS * 2 ** doublings, LONGEST_WAIT_MS);
  if (doublings >= 0) delivery.notBefore = new Date(context.now().getTime() + wait).toISOString();
}

function staysQueued({ run, delivery }: Job): string {
  return `Run ${run.id} stays queued for ${delivery.destination}: ${delivery.problem}.`;
}
