import type { Config } from '../../config/config.js';
import type { Destination, Limits, Post, Video } from '../../plugins/destinations/destination.js';
import type { Archive, Run } from '../archive/archive.js';
import type { ClipRecord, Delivery, PostableRecord } from '../archive/run-record.js';
import { type CallContext, type Caller, fetchLimits } from './call.js';

/** What posting needs. `pipeline/post.ts` supplies it. */
export interface Outbox {
  archive: Archive;
  destinations: Destination[];
  config: Pick<Config, 'post' | 'secrets' | 'paths'>;
  context: CallContext;
  hooks?: {
    /** Its result is saved before anything is sent. If it throws, the post stays queued. */
    filterPost?(post: Post): Post | Promise<Post>;
    /** Called at most once, after the whole thread is published and saved. */
    afterPost?(posted: { run: string; destination: string; url: string | null }): void | Promise<void>;
  };
  /** Records a pruned clip again. It is called only when the post is about to be uploaded. */
  restoreClip?(run: Run<ClipRecord>): Promise<void>;
  /** The file to send: the clip if it fits, or else a copy that does. */
  videoFor(run: Run<ClipRecord>, limits: Limits, context: CallContext): Promise<Video>;
}

/** The runs in `fresh` and `asked` bypass the backlog's rate limit. */
export interface Priorities {
  /** The ids of runs that have just been queued. */
  fresh?: string[];
  /** The id of a run that the owner named. No other run is sent. */
  asked?: string;
  /** The name of the only destination to post to. */
  only?: string;
}

/** One run at one destination. */
export interface PostJob extends Outbox, Caller {
  run: Run<PostableRecord>;
  delivery: Delivery;
  destination: Destination;
  /** The destination's limits. They are fetched on first use, because a retry often does not need them. */
  limits(): Promise<Limits>;
  save(): Promise<void>;
}

/** A run's job at a destination, if it is pending there. */
export function postJobFor(outbox: Outbox, run: Run, destination: Destination): PostJob | undefined {
  const delivery = run.record.posts.find((post) => post.destination === destination.name);
  if (delivery?.status !== 'pending' || run.record.kind === 'rejected') return undefined;
  return jobFor(outbox, { ...run, record: run.record }, delivery, destination);
}

export function jobFor(
  outbox: Outbox,
  run: Run<PostableRecord>,
  delivery: Delivery,
  destination: Destination,
): PostJob {
  const rules = outbox.config.post;
  let limits: Promise<Limits> | undefined;
  return {
    ...outbox,
    run,
    delivery,
    destination,
    rules,
    limits: () => (limits ??= fetchLimits(destination, { rules, context: outbox.context })),
    save: () => outbox.archive.save(run),
  };
}

/** Whether the message that carries its clip has yet to go out. */
export function needsClip({ run, delivery }: Pick<PostJob, 'delivery'> & { run: Run }): boolean {
  return run.record.kind === 'clip' && !delivery.thread?.parts[0]?.sent;
}
