import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import type { Destination, Post } from '../../plugins/destinations/destination.js';
import { Fault } from '../../plugins/destinations/fault.js';
import { EXIT, messageOf } from '../../system/errors.js';
import { redact } from '../../system/secrets.js';
import { Archive, type Run } from '../archive/archive.js';
import type { Delivery } from '../archive/record.js';
import type { CallContext } from './call.js';
import { deliver, FilterFailure, type Job } from './deliver.js';
import { type DestinationState, readState, writeState } from './destination-state.js';
import { adviceFor } from './resolve.js';
import { OutcomeUnknown } from './send-part.js';

export interface Outbox {
  archive: Archive;
  destinations: Destination[];
  config: Pick<Config, 'post' | 'secrets'>;
  context: CallContext;
  hooks?: PostHooks;
  /** Whether a drain of it has begun. */
  drained?: boolean;
}

interface PostHooks {
  /** Its result is saved before anything is sent. If it throws, the post stays queued. */
  filterPost?(post: Post): Post | Promise<Post>;
  /** Told at most once, after the whole thread is out and saved. */
  afterPost?(posted: { run: string; destination: string; url: string | null }): void | Promise<void>;
}

/** `fresh` is a run that was just recorded, `asked` one that the owner named. Neither waits for the pace. */
export interface Priorities {
  fresh?: string[];
  asked?: string;
}

/** A post that was left pending this often goes behind the others, in case it is itself the trouble. */
const SETBACKS_PER_TURN = 8;
const LONGEST_RATE_LIMIT_MS = 24 * 60 * 60 * 1000;

/** Works through one destination's queue, and tells the owner of each trouble once. */
export class DestinationQueue {
  private failed = false;
  private state!: DestinationState;
  private readonly statePath: string;

  constructor(
    private readonly outbox: Outbox,
    private readonly destination: Destination,
    private readonly priorities: Priorities,
  ) {
    this.statePath = join(outbox.archive.layout.destinations, `${encodeURIComponent(destination.name)}.json`);
  }

  /** Returns the exit code that this destination alone would give. */
  async drain(runs: Run[]): Promise<number> {
    const jobs = runs.flatMap((run) => this.jobFor(run) ?? []);
    if (jobs.length === 0) return EXIT.done;
    this.state = readState(this.statePath);
    if (!this.isRateLimited()) await this.work(jobs);
    if (this.failed) return EXIT.failed;
    const left = jobs.filter(({ delivery }) => delivery.status === 'pending').length;
    if (left > 0) this.outbox.context.log.info(`Still queued for ${this.destination.name}: ${left}.`);
    return left > 0 ? EXIT.tryLater : EXIT.done;
  }

  /** Replies to people and half-sent threads first, then the backlog by age, then what is new. */
  private async work(jobs: Job[]): Promise<void> {
    const { fresh = [], asked } = this.priorities;
    const isNew = ({ run }: Job): boolean => run.id === asked || fresh.includes(run.id);
    const isUrgent = ({ run, delivery }: Job): boolean =>
      Boolean(run.record.replyTo ?? delivery.thread?.parts[0]?.sent);
    const turn = ({ delivery }: Job): number => Math.floor((delivery.setbacks ?? 0) / SETBACKS_PER_TURN);
    const older = jobs.filter((job) => !isNew(job)).sort((a, b) => turn(a) - turn(b));
    const backlog = older.filter((job) => !isUrgent(job));

    for (const group of [older.filter(isUrgent), backlog, jobs.filter(isNew)]) {
      for (const job of group) {
        if (group === backlog && !this.paceAllows()) break;
        const outage = await this.attempt(job, group === backlog);
        if (outage?.kind === 'account' || outage?.retryAt) return;
        if (outage) break;
      }
    }
  }

  /** Returns the fault if it is the whole destination's, not this post's. */
  private async attempt(job: Job, paced: boolean): Promise<Fault | undefined> {
    const { run, delivery } = job;
    const { context, hooks } = this.outbox;
    let outage: Fault | undefined;
    try {
      await deliver(job);
      delivery.status = 'posted';
      delete delivery.problem;
      delete delivery.setbacks;
      this.state = { version: 1, backlog: this.state.backlog };
    } catch (error) {
      context.signal.throwIfAborted();
      outage = this.noteTrouble(job, error);
    }
    await job.save();
    if (paced && delivery.thread?.parts[0]?.sent) this.state.backlog.push(context.now().getTime());
    await writeState(this.statePath, this.state, context.log);
    if (delivery.status !== 'posted') return outage;

    const url = delivery.thread?.parts[0]?.sent?.url ?? null;
    context.log.info(`Posted run ${run.id} to ${delivery.destination}${url ? `: ${url}` : '.'}`);
    try {
      await hooks?.afterPost?.({ run: run.id, destination: delivery.destination, url });
    } catch (error) {
      context.log.warn(`After posting run ${run.id}: ${messageOf(error)}`);
    }
    return undefined;
  }

  private noteTrouble({ run, delivery }: Job, error: unknown): Fault | undefined {
    if (!(error instanceof Fault || error instanceof OutcomeUnknown || error instanceof FilterFailure))
      throw error;
    const earlier = delivery.problem;
    // A server may quote the request that it refuses, and its words are archived.
    delivery.problem = redact(error.message, this.outbox.config.secrets).replace(/\.$/, '');
    if (error instanceof FilterFailure) {
      const message = `Run ${run.id} stays queued for ${delivery.destination}: ${delivery.problem}.`;
      this.outbox.context.log[earlier === delivery.problem ? 'info' : 'warn'](message);
      return undefined;
    }
    if (error instanceof Fault && (error.canPass || error.kind === 'account')) {
      this.noteOutage(delivery, error);
      return error;
    }
    delivery.status = error instanceof OutcomeUnknown ? 'unknown' : 'failed';
    this.failed = true;
    this.outbox.context.log.error(adviceFor(run.id, delivery));
    return undefined;
  }

  private noteOutage(delivery: Delivery, fault: Fault): void {
    const { log } = this.outbox.context;
    delivery.setbacks = (delivery.setbacks ?? 0) + 1;
    this.state.notBefore = fault.retryAt?.getTime();
    const start = `Cannot post to ${delivery.destination}: ${delivery.problem}.`;
    if (fault.canPass) {
      log[this.state.reported ? 'info' : 'warn'](`${start} The post stays queued for the next run.`);
      this.state.reported ??= 'outage';
      return;
    }
    // The same cause may show at another step, and with other ids and times in the server's words.
    const cause = (delivery.problem ?? '').replace(/^while [^,]*, /, '').replace(/\d{4,}/g, '');
    const isNews = this.state.reported !== cause || this.priorities.asked !== undefined;
    log[isNews ? 'error' : 'info'](`${start} Posts stay queued until this is mended.`);
    this.state.reported = cause;
    this.failed ||= isNews;
  }

  private isRateLimited(): boolean {
    const { notBefore = 0 } = this.state;
    const wait = notBefore - this.outbox.context.now().getTime();
    if (wait <= 0 || wait > LONGEST_RATE_LIMIT_MS || this.priorities.asked) return false;
    const until = new Date(notBefore).toISOString();
    this.outbox.context.log.info(`${this.destination.name} wants no request before ${until}.`);
    return true;
  }

  private paceAllows(): boolean {
    const { backlog_posts, backlog_period } = this.outbox.config.post;
    const now = this.outbox.context.now().getTime();
    this.state.backlog = this.state.backlog.filter((time) => Math.abs(now - time) < backlog_period * 1000);
    if (this.state.backlog.length < backlog_posts) return true;
    this.outbox.context.log.info(
      `The backlog for ${this.destination.name} goes out at ${backlog_posts} posts in ${backlog_period} s.`,
    );
    return false;
  }

  private jobFor(run: Run): Job | undefined {
    const { archive, config, context, hooks } = this.outbox;
    const { destination } = this;
    const delivery = run.record.posts.find((post) => post.destination === destination.name);
    if (delivery?.status !== 'pending' || run.record.kind === 'rejected') return undefined;
    return {
      run: { ...run, record: run.record },
      delivery,
      destination,
      rules: config.post,
      context,
      filterPost: hooks?.filterPost,
      save: () => archive.save(run),
    };
  }
}
