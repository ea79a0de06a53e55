import { existsSync } from 'node:fs';
import { ageOf } from '../../../system/time.js';
import { needsClip, type Outbox, type PostJob, type Priorities } from '../job.js';
import { type DestinationState, writeState } from './destination-state.js';
import { failedAttempts, type Failures, isBackingOff } from './failures.js';

/** The order in which one drain tries a destination's posts. Each post is taken at most once. */
export class PostQueue {
  private waiting: PostJob[];
  /** The older posts, of which only `[post] backlog_posts` may go out in each `backlog_period`. */
  private readonly backlog: Set<PostJob>;
  /** The posts whose clip would have to be recorded again. */
  private readonly pruned: Set<PostJob>;

  /** Replies to people and half-sent threads come first, then the backlog by age, then the new posts. */
  constructor(
    private readonly outbox: Outbox,
    jobs: PostJob[],
    { fresh = [], asked }: Priorities,
    private readonly state: DestinationState,
  ) {
    const isNew = ({ run }: PostJob): boolean => run.id === asked || fresh.includes(run.id);
    const due = jobs.filter((job) => !isBackingOff(job));
    const older = due.filter((job) => !isNew(job));
    this.backlog = new Set(older.filter((job) => !isUrgent(job)));
    this.pruned = new Set(due.filter((job) => needsClip(job) && !existsSync(job.run.video)));
    this.waiting = [...older.filter(isUrgent), ...this.backlog, ...due.filter(isNew)];
    // A rate limit ends a drain before another post can be tried. So posts that have failed are tried last, or one
    // that causes a rate limit every time would block the queue.
    if (state.rateLimit && due.some((job) => failedAttempts(job) > 1)) this.waiting.sort(byFailedAttempts);
  }

  next({ inARow, mayBeDown }: Pick<Failures, 'inARow' | 'mayBeDown'>): PostJob | undefined {
    const limitReached = this.isBacklogLimitReached();
    const allowed = this.waiting.filter((job) => !(limitReached && this.backlog.has(job)));
    // Each failure moves a post further back in this order, so failing posts cannot block the others.
    if (inARow > 0) allowed.sort(byFailedAttempts);
    // Recording a clip again is slow, and wasted if the destination is down.
    const next = allowed.find((job) => !(mayBeDown && this.pruned.has(job))) ?? allowed[0];
    this.waiting = this.waiting.filter((job) => job !== next);
    return next;
  }

  /**
   * A post of the backlog counts once it is published. A pruned one counts even if it fails, which limits the
   * recordings in one drain. The exception is a pruned post that has failed before while others succeeded: counting
   * its failures would delay the posts that can go out.
   */
  async countTowardsBacklogLimit(job: PostJob): Promise<void> {
    const { delivery, context } = job;
    const counts = delivery.thread?.parts[0]?.sent ?? (this.pruned.has(job) && !delivery.strikes);
    if (!this.backlog.has(job) || !counts) return;
    this.state.backlogTimes.push(context.now().getTime());
    await writeState(this.outbox, delivery.destination, this.state);
  }

  private isBacklogLimitReached(): boolean {
    const { state, outbox } = this;
    const { backlog_posts, backlog_period } = outbox.config.post;
    const now = outbox.context.now();
    state.backlogTimes = state.backlogTimes.filter((time) => ageOf(time, now) < backlog_period * 1000);
    return state.backlogTimes.length >= backlog_posts;
  }
}

function isUrgent({ run, delivery }: PostJob): boolean {
  return Boolean(run.record.replyTo ?? delivery.thread?.parts[0]?.sent);
}

function byFailedAttempts(a: PostJob, b: PostJob): number {
  return failedAttempts(a) - failedAttempts(b);
}
