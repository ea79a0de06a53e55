import { isClip } from '../steps/archive/archive.js';
import { exitCodeOf, messageOf, TryLater } from '../system/errors.js';
import type { App } from './app.js';
import { runPipeline } from './pipeline.js';
import { destinationsFor, openOutbox, type Outcome, post, pruneArchive } from './post.js';
import { checkNumbers, durationFor, type RunOptions } from './request.js';

/** A run by cron or by the daemon's schedule. It waits for earlier work, and tells the extensions how it went. */
export async function runCycle(options: RunOptions, app: App): Promise<Outcome> {
  const { config, context, extensions, queue } = app;
  try {
    const outcome = await queue.run(() => run({ lockWait: config.post.lock_wait, ...options }, app));
    await extensions.hooks.tell('cycleEnd', { exitCode: outcome.exitCode, run: outcome.result.id });
    return outcome;
  } catch (error) {
    context.signal.throwIfAborted();
    await extensions.failed(messageOf(error));
    await extensions.hooks.tell('cycleEnd', { exitCode: exitCodeOf(error), run: null });
    throw error;
  }
}

/** Does what surrounds the pipeline: works out where the clip will go, takes the archive's lock and prunes. */
export async function run(options: RunOptions, app: App): Promise<Outcome> {
  const { context } = app;
  const { replyTo, key } = options;
  context.signal.throwIfAborted();
  checkNumbers(options);
  app.extensions.runs += 1;
  const outbox = await openOutbox(app);
  const { archive } = outbox;
  const destinations = options.post === false ? [] : destinationsFor(outbox, replyTo);
  const addressing = { destinations: destinations.map(({ name }) => name), replyTo, key };
  const work = async (): Promise<Outcome> => {
    const earlier = key === undefined ? undefined : archive.withKey(key);
    if (isClip(earlier)) return post(earlier, { outbox, addressing }, app);
    const duration = options.duration ?? durationFor(destinations, app);
    const job = { ...options, duration, outbox, addressing };
    return runPipeline(job, app).finally(() => app.extensions.hooks.resume());
  };
  const pruneClips = (): Promise<void> => pruneArchive(archive, app);

  if (destinations.length === 0) {
    // A run that posts nothing needs no lock, and leaves the pruning to whoever holds it.
    await archive.locked(pruneClips).catch((error: unknown) => {
      if (!(error instanceof TryLater)) throw error;
    });
    return work();
  }
  const wait = { seconds: options.lockWait ?? 0, log: context.log, signal: context.signal };
  return archive.locked(() => pruneClips().then(work), wait);
}
