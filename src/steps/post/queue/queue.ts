import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import { messageOf } from '../../../system/errors.js';
import { ageOf, DAY_MS } from '../../../system/time.js';
import { readIfIntact, writeVersioned } from '../../../system/versioned-file.js';
import { needsClip, type Outbox, type PostJob, type Priorities } from '../job.js';

/** One post may fail by itself. Two in a row mean that the destination is down. */
const MAX_FAILURES_IN_A_ROW = 2;
/** How often one post may end a drain by a rate limit before the others go ahead of it. */
const RATE_LIMITS_PER_TURN = 2;
/** The longest that a post which keeps failing waits for its next try. */
export const MAX_DELAY_MS = 5 * 60 * 60 * 1000;

/** Decides which of one destination's posts a drain tries next. Each is taken once. */
export class PostQueue {
  private waiting: PostJob[];
  private readonly backlog: Set<PostJob>;
  private readonly pruned: Set<PostJob>;
  private readonly allPruned: boolean;

  /** Replies to people and half-sent threads come first, then the backlog by age, then what is new. */
  constructor(
    private readonly outbox: Outbox,
    jobs: PostJob[],
    private readonly priorities: Priorities,
    private readonly state: DestinationState,
  ) {
    const due = jobs.filter((job) => !isDelayed(job));
    const older = due.filter((job) => !this.isNew(job));
    this.backlog = new Set(older.filter((job) => !isUrgent(job)));
    this.pruned = new Set(due.filter((job) => needsClip(job) && !existsSync(job.run.video)));
    this.allPruned = this.pruned.size === due.length;
    this.waiting = [...older.filter(isUrgent), ...this.backlog, ...due.filter((job) => this.isNew(job))];
    // A rate limit ends a drain at once, so a post that causes one every time would block the others.
    const turn = (job: PostJob): number => Math.floor(failedTries(job) / RATE_LIMITS_PER_TURN);
    if (state.notBefore !== undefined) this.waiting.sort((a, b) => turn(a) - turn(b));
    delete state.notBefore;
    delete state.limitedAt;
  }

  /**
   * After a failure, the next post is the one least likely to fail by itself: its result shows whether the
   * destination is down. No clip is recorded again for a destination that may still be down.
   */
  next({ inARow, anyPosted }: { inARow: number; anyPosted: boolean }): PostJob | undefined {
    if (inARow >= MAX_FAILURES_IN_A_ROW || this.state.notBefore !== undefined) return undefined;
    const mayBeDown = inARow > 0 || (!anyPosted && Boolean(this.state.told?.length));
    const paceAllows = this.paceAllows();
    const ready = this.waiting
      .filter((job) => paceAllows || !this.backlog.has(job))
      .filter((job) => !mayBeDown || !this.pruned.has(job) || this.allPruned);
    const risk = (job: PostJob): number => (this.isNew(job) ? -1 : failedTries(job));
    if (inARow > 0) ready.sort((a, b) => risk(a) - risk(b));
    this.waiting = this.waiting.filter((job) => job !== ready[0]);
    return ready[0];
  }

  /** A post of the backlog counts once it is out. So does recording its clip again, unless it fails by itself. */
  async countTowardsPace(job: PostJob): Promise<void> {
    const { delivery, context } = job;
    const recorded = this.pruned.has(job) && !delivery.strikes;
    if (!this.backlog.has(job) || !(delivery.thread?.parts[0]?.sent ?? recorded)) return;
    this.state.backlog.push(context.now().getTime());
    await writeState(this.outbox, delivery.destination, this.state);
  }

  private paceAllows(): boolean {
    const { backlog_posts, backlog_period } = this.outbox.config.post;
    const now = this.outbox.context.now();
    this.state.backlog = this.state.backlog.filter((time) => ageOf(time, now) < backlog_period * 1000);
    return this.state.backlog.length < backlog_posts;
  }

  private isNew({ run }: PostJob): boolean {
    const { fresh = [], asked } = this.priorities;
    return run.id === asked || fresh.includes(run.id);
  }
}

function isUrgent({ run, delivery }: PostJob): boolean {
  return Boolean(run.record.replyTo ?? delivery.thread?.parts[0]?.sent);
}

function isDelayed({ delivery, context }: PostJob): boolean {
  const left = Date.parse(delivery.notBefore ?? '') - context.now().getTime();
  // A longer wait comes from a clock that was wrong.
  return left > 0 && left <= MAX_DELAY_MS;
}

function failedTries({ delivery }: PostJob): number {
  return delivery.setbacks ?? 0;
}

export function isRateLimited({ context }: Outbox, name: string, state: DestinationState): boolean {
  const { notBefore = 0, limitedAt = notBefore - DAY_MS } = state;
  const now = context.now().getTime();
  // If the clock has been set back since, only the server can say how much of the wait is left.
  if (now < limitedAt || now >= notBefore) return false;
  context.log.info(`${name} wants no request before ${new Date(notBefore).toISOString()}.`);
  return true;
}

const schema = v.object({
  version: v.literal(1),
  /** The kinds of failure that have been reported, until a post succeeds. */
  told: v.optional(v.array(v.string())),
  /** When the server's rate limit ends, in Unix milliseconds. */
  notBefore: v.optional(v.number()),
  /** When the server set that limit. 0.1 and 0.2 did not say. */
  limitedAt: v.optional(v.number()),
  /** When the latest posts of the backlog went out. */
  backlog: v.array(v.number()),
});

/** What is remembered of a destination between runs. Losing it costs one repeated warning at most. */
export type DestinationState = v.InferOutput<typeof schema>;

export function readState(outbox: Outbox, name: string): DestinationState {
  return readIfIntact(pathOf(outbox, name), schema) ?? { version: 1, backlog: [] };
}

export async function writeState(outbox: Outbox, name: string, state: DestinationState): Promise<void> {
  if (isDeepStrictEqual(state, readState(outbox, name))) return;
  await writeVersioned(pathOf(outbox, name), state).catch((error) =>
    outbox.context.log.info(`Cannot save the state of ${name}: ${messageOf(error)}`),
  );
}

function pathOf({ archive }: Outbox, name: string): string {
  return join(archive.layout.destinations, `${encodeURIComponent(name)}.json`);
}
