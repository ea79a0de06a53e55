import type { Destination } from '../../plugins/destinations/destination.js';
import { EXIT, messageOf } from '../../system/errors.js';
import { ageOf, DAY_MS } from '../../system/time.js';
import type { Run } from '../archive/archive.js';
import { deliver } from './deliver.js';
import { type DestinationState, readState, writeState } from './destination-state.js';
import { type Job, jobFor, needsClip, type Outbox, type Priorities } from './job.js';
import { Line } from './line.js';
import { isWaiting, Troubles } from './troubles.js';

/** One post may be trouble by itself. Two in a row mean that the destination is. */
const MOST_SETBACKS_IN_A_ROW = 2;

/** Works through one destination's queue, once. */
export class DestinationQueue {
  private readonly troubles = new Troubles();
  private state!: DestinationState;
  private setbacksInARow = 0;
  /** Why a run could not be saved. It ends the drain only after the other runs have had their turn. */
  private unsaved: unknown;

  constructor(
    private readonly outbox: Outbox,
    private readonly destination: Destination,
    private readonly priorities: Priorities,
  ) {}

  /** Returns the exit code that this destination alone would give. */
  async drain(runs: Run[]): Promise<number> {
    const { outbox, destination } = this;
    const jobs = runs.flatMap((run) => jobFor(outbox, run, destination) ?? []);
    if (jobs.length === 0) return EXIT.done;
    this.state = readState(outbox, destination.name);
    if (!this.isRateLimited()) await this.work(jobs);
    if (this.unsaved) throw this.unsaved;
    if (this.troubles.failed) return EXIT.failed;
    const left = jobs.filter(({ delivery }) => delivery.status === 'pending').length;
    if (left > 0) outbox.context.log.info(`Still queued for ${destination.name}: ${left}.`);
    return left > 0 ? EXIT.tryLater : EXIT.done;
  }

  private async work(jobs: Job[]): Promise<void> {
    const { outbox, destination, state, priorities } = this;
    const now = outbox.context.now();
    const due = jobs.filter((job) => !isWaiting(job, now));
    const line = new Line(due, priorities, state.notBefore !== undefined);
    delete state.notBefore;
    delete state.limitedAt;
    while (this.setbacksInARow < MOST_SETBACKS_IN_A_ROW && state.notBefore === undefined) {
      const afterTrouble = this.setbacksInARow > 0;
      const mayBeDown = afterTrouble || (!this.troubles.anyPosted && Boolean(state.told?.length));
      const job = line.next({ afterTrouble, mayBeDown, paceAllows: this.paceAllows() });
      if (!job) break;
      // Nothing is sent for a run whose record cannot be written.
      if (!(await this.save(job))) continue;
      await this.attempt(job);
      // Recording a clip again is rationed too, but a post that is trouble by itself must not use up the ration.
      const recorded = line.wasPruned(job) && !job.delivery.strikes;
      if (line.isBacklog(job) && (job.delivery.thread?.parts[0]?.sent ?? recorded)) {
        state.backlog.push(outbox.context.now().getTime());
        await writeState(outbox, destination.name, state);
      }
    }
    this.troubles.report(state, priorities.asked !== undefined);
    await writeState(outbox, destination.name, state);
  }

  private async attempt(job: Job): Promise<void> {
    const { run, delivery, context } = job;
    const withClip = needsClip(job);
    try {
      await deliver(job);
    } catch (error) {
      context.signal.throwIfAborted();
      const setback = this.troubles.note(job, error);
      const retryAt = setback?.fault?.retryAt;
      if (retryAt)
        Object.assign(this.state, { notBefore: retryAt.getTime(), limitedAt: context.now().getTime() });
      if (!(await this.save(job)) || setback) this.setbacksInARow += 1;
      return;
    }
    delivery.status = 'posted';
    for (const field of ['problem', 'setbacks', 'strikes', 'notBefore'] as const) delete delivery[field];
    if (!(await this.save(job))) return void (this.setbacksInARow += 1);

    const url = delivery.thread?.parts[0]?.sent?.url ?? null;
    context.log.info(`Posted run ${run.id} to ${delivery.destination}${url ? `: ${url}` : '.'}`);
    try {
      await this.outbox.hooks?.afterPost?.({ run: run.id, destination: delivery.destination, url });
    } catch (error) {
      context.log.warn(`After posting run ${run.id}: ${messageOf(error)}`);
    }
    this.setbacksInARow = 0;
    for (const blamed of this.troubles.gotThrough({ withClip })) await this.save(blamed);
  }

  private async save(job: Job): Promise<boolean> {
    try {
      await job.save();
      return true;
    } catch (error) {
      this.unsaved ??= error;
      this.troubles.forget(job);
      return false;
    }
  }

  private isRateLimited(): boolean {
    const { notBefore = 0, limitedAt = notBefore - DAY_MS } = this.state;
    const now = this.outbox.context.now().getTime();
    // If the clock has been set back since, only the server can say how much of the wait is left.
    if (now < limitedAt || now >= notBefore || this.priorities.asked) return false;
    const until = new Date(notBefore).toISOString();
    this.outbox.context.log.info(`${this.destination.name} wants no request before ${until}.`);
    return true;
  }

  private paceAllows(): boolean {
    const { backlog_posts, backlog_period } = this.outbox.config.post;
    const now = this.outbox.context.now();
    this.state.backlog = this.state.backlog.filter((time) => ageOf(time, now) < backlog_period * 1000);
    return this.state.backlog.length < backlog_posts;
  }
}
