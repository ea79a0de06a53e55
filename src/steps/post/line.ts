import { existsSync } from 'node:fs';
import { type Job, needsClip, type Priorities } from './job.js';

/** How often one post may end a drain by a rate limit before the others go ahead of it. */
const RATE_LIMITS_PER_TURN = 2;

/** The order in which one destination's posts are tried in a drain. Each is taken once. */
export class Line {
  private waiting: Job[];
  private readonly backlog: Set<Job>;
  private readonly pruned: Set<Job>;
  private readonly allPruned: boolean;

  /** Replies to people and half-sent threads come first, then the backlog by age, then what is new. */
  constructor(
    jobs: Job[],
    private readonly priorities: Priorities,
    afterRateLimit: boolean,
  ) {
    const isUrgent = ({ run, delivery }: Job): boolean =>
      Boolean(run.record.replyTo ?? delivery.thread?.parts[0]?.sent);
    const older = jobs.filter((job) => !this.isNew(job));
    this.backlog = new Set(older.filter((job) => !isUrgent(job)));
    this.pruned = new Set(jobs.filter((job) => needsClip(job) && !existsSync(job.run.video)));
    this.allPruned = this.pruned.size === jobs.length;
    this.waiting = [...older.filter(isUrgent), ...this.backlog, ...jobs.filter((job) => this.isNew(job))];
    // A rate limit ends a drain at once, so a post that brings one about every time would never let another by.
    const turn = (job: Job): number => Math.floor(setbacksOf(job) / RATE_LIMITS_PER_TURN);
    if (afterRateLimit) this.waiting.sort((a, b) => turn(a) - turn(b));
  }

  isBacklog(job: Job): boolean {
    return this.backlog.has(job);
  }

  wasPruned(job: Job): boolean {
    return this.pruned.has(job);
  }

  /**
   * After a post has met trouble, the next is the one least likely to be trouble itself: how it fares shows
   * whether the fault lies with the destination. No clip is recorded again for one that may still be down.
   */
  next(now: { afterTrouble: boolean; mayBeDown: boolean; paceAllows: boolean }): Job | undefined {
    const ready = this.waiting
      .filter((job) => now.paceAllows || !this.backlog.has(job))
      .filter((job) => !now.mayBeDown || !this.pruned.has(job) || this.allPruned);
    const suspicion = (job: Job): number => (this.isNew(job) ? -1 : setbacksOf(job));
    if (now.afterTrouble) ready.sort((a, b) => suspicion(a) - suspicion(b));
    this.waiting = this.waiting.filter((job) => job !== ready[0]);
    return ready[0];
  }

  private isNew({ run }: Job): boolean {
    const { fresh = [], asked } = this.priorities;
    return run.id === asked || fresh.includes(run.id);
  }
}

function setbacksOf({ delivery }: Job): number {
  return delivery.setbacks ?? 0;
}
