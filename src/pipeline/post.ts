import { existsSync } from 'node:fs';
import type { Destination, ReplyTo } from '../plugins/destinations/destination.js';
import type { RunResult } from '../plugins/extensions/extension.js';
import type { Services } from '../plugins/extensions/extensions.js';
import { Archive, type Run } from '../steps/archive/archive.js';
import { prune } from '../steps/archive/prune.js';
import { type ClipRecord, postsOf } from '../steps/archive/run-record.js';
import { configuredDestinations } from '../steps/post/built-in-networks.js';
import type { Outbox, Priorities } from '../steps/post/job.js';
import { type Drained, drainOutbox } from '../steps/post/outbox.js';
import { loggerFrom } from '../system/context.js';
import { EXIT, messageOf, UsageError } from '../system/errors.js';
import { WorkQueue } from '../system/work-queue.js';
import type { App } from './app.js';
import { videoFor } from './encode.js';
import { clipFacts, type RunJob } from './request.js';

// Connects the posting in steps/post/ to the rest of the app: the extensions, the recorder and the encoder.

/** Destinations post concurrently, and several may need the same pruned clip. It is recorded only once. */
const recordings = new WorkQueue();

export interface Outcome {
  result: RunResult;
  /** Not 0 if a post failed or is still queued. The reason has been logged. */
  exitCode: number;
}

/** Posts a clip and whatever else is queued, unless the run has no destination. Call it within `archive.locked`. */
export async function post({ id, record, video }: Run<ClipRecord>, job: RunJob): Promise<Outcome> {
  const { outbox, addressing, app } = job;
  const drained = addressing.destinations.length > 0 ? await drain(outbox, app, { fresh: [id] }) : undefined;
  const posts = drained?.posts.get(id) ?? postsOf(record);
  return { result: { id, ...clipFacts(record), video, posts }, exitCode: drained?.exitCode ?? EXIT.done };
}

/** For a failed recording: posts what is queued, which must not depend on recording, and then throws `error`. */
export async function postWithoutClip(error: unknown, { outbox, addressing, app }: RunJob): Promise<never> {
  const hasDestinations = addressing.destinations.length > 0;
  if (hasDestinations && !app.context.signal.aborted && !(error instanceof UsageError))
    await drain(outbox, app);
  throw error;
}

/** The archive and the places to post to: the configured networks, then the extensions'. */
export async function openOutbox(app: App): Promise<Outbox> {
  const { config, context, extensions } = app;
  return {
    archive: new Archive(config.paths.archive, context),
    destinations: [...(await configuredDestinations(config)), ...extensions.destinations],
    config,
    context,
    videoFor: videoFor(config),
    restoreClip: (run) => recordings.run(() => restorePruned(run, { exactly: true }, app)),
    hooks: {
      filterPost: (post) => extensions.hooks.chain('post', post, undefined),
      async afterPost(posted) {
        const { run, destination, url } = posted;
        await extensions.hooks.emit('posted', posted);
        await extensions.notify('posted', `Posted run ${run} to ${destination}. ${url ?? ''}`.trim());
      },
    },
  };
}

/** Records a run's clip again if it has been pruned. With `exactly`, it is an error if the frames or sound differ. */
export async function restorePruned(
  run: Run<ClipRecord>,
  how: { exactly: boolean },
  app: App,
): Promise<void> {
  if (existsSync(run.video)) return;
  app.context.log.info(`Recording the pruned clip of run ${run.id} again.`);
  await (await import('./replay.js')).restoreClip(run, how, app);
}

/**
 * Drains the outbox, prunes the archive, and reports each problem to the extensions. Call it within
 * `archive.locked`.
 */
export async function drain(outbox: Outbox, app: App, priorities: Priorities = {}): Promise<Drained> {
  const { context, extensions } = app;
  const problems: string[] = [];
  const log = loggerFrom((level, message) => {
    if (level === 'warn' || level === 'error') problems.push(message);
    context.log[level](message);
  });
  try {
    const drained = await drainOutbox({ ...outbox, context: { ...context, log } }, priorities);
    if (drained.posts.size > 0) await pruneArchive(outbox.archive, app);
    return drained;
  } finally {
    for (const message of problems) await extensions.failed(message);
  }
}

/** Prunes the archive, with one warning if something cannot be deleted. Call it within `archive.locked`. */
export async function pruneArchive(archive: Archive, { config, context, extensions }: App): Promise<void> {
  const [error] = prune(archive, config.archive, context.now());
  if (error)
    await extensions.report(
      `Cannot prune the archive: ${messageOf(error)}. Delete that, or change its owner.`,
    );
}

/** Queues a post with no clip, and sends it. */
export async function postText(post: Parameters<Services['postText']>[0], app: App): Promise<void> {
  if (typeof post.text !== 'string' || post.text.trim() === '')
    throw new UsageError('A post needs some text.');
  const outbox = await openOutbox(app);
  const { archive } = outbox;
  const destinations = destinationsFor(outbox, post.replyTo).map(({ name }) => name);
  if (destinations.length === 0) throw new UsageError('There is no destination to post to.');
  await archive.locked(async () => {
    const run =
      (post.key && archive.withKey(post.key)) || (await archive.storeText({ ...post, destinations }));
    await drain(outbox, app, { fresh: [run.id] });
  });
}

/** A reply goes only to where its message came from. */
export function destinationsFor({ destinations }: Outbox, replyTo: ReplyTo | undefined): Destination[] {
  return destinations.filter(({ name }) => !replyTo || name === replyTo.destination);
}
