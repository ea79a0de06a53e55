import * as v from 'valibot';
import { type Field, seed } from '../config/fields.js';
import { duration } from '../config/sections.js';
import { isClip, isReady } from '../steps/archive/archive.js';
import { checkEdit } from '../steps/post/edit.js';
import { EXIT, exitCodeOf, explain, messageOf, TryLater, UsageError } from '../system/errors.js';
import { withLock } from '../system/lock.js';
import type { App } from './app.js';
import { makeClip, runPipeline } from './pipeline.js';
import { destinationsFor, openOutbox, type Outcome, post, pruneArchive } from './post.js';
import { type RunJob, type RunOptions, takesAnyClip } from './request.js';
import { announce, prepareCopies } from './upcoming.js';

/**
 * One `dotscr run`, or one scheduled run of the daemon. It waits for earlier work, posts a clip, records clips
 * ahead, and tells the extensions the result.
 */
export async function runCycle(options: RunOptions, app: App): Promise<Outcome> {
  const { config, context, extensions, queue } = app;
  const preferUpcoming = takesAnyClip(options);
  try {
    const outcome = await queue.run(() =>
      run({ lockWait: config.post.lock_wait, preferUpcoming, ...options }, app),
    );
    if (preferUpcoming && outcome.result.posts.length > 0) {
      // The clip is already posted or queued, so an error here changes only the exit code.
      await recordAhead(options, app).catch(async (error: unknown) => {
        context.signal.throwIfAborted();
        context.log.error(`Cannot record ahead: ${explain(error)}`);
        await extensions.failed(`Cannot record ahead: ${messageOf(error)}`);
        outcome.exitCode = EXIT.failed;
      });
    }
    await extensions.hooks.emit('cycleEnd', { exitCode: outcome.exitCode, run: outcome.result.id });
    return outcome;
  } catch (error) {
    context.signal.throwIfAborted();
    await extensions.failed(messageOf(error));
    await extensions.hooks.emit('cycleEnd', { exitCode: exitCodeOf(error), run: null });
    throw error;
  }
}

/** Prunes the archive and runs the pipeline. A run that posts holds the archive's lock throughout. */
export async function run(options: RunOptions, app: App): Promise<Outcome> {
  const { context, extensions } = app;
  const job = await startJob(options, app);
  const { archive } = job.outbox;
  const work = async (): Promise<Outcome> => {
    const earlier = job.key === undefined ? undefined : archive.withKey(job.key);
    return isClip(earlier) ? post(earlier, job) : runPipeline(job).finally(() => extensions.hooks.resume());
  };
  const pruneClips = (): Promise<void> => pruneArchive(archive, app);

  if (job.addressing.destinations.length === 0) {
    // A run that posts nothing need not wait for the lock. If another process holds it, that one prunes.
    await archive.locked(pruneClips).catch(ignoreIfLocked);
    return work();
  }
  const wait = { seconds: options.lockWait ?? 0, log: context.log, signal: context.signal };
  return archive.locked(() => pruneClips().then(work), wait);
}

/**
 * Records until `[post] ahead` clips are ready, unless another process is already doing so. So that it delays no
 * post, it records without the archive's lock, and lets the daemon's other work run between clips.
 */
export async function recordAhead({ realtime, check }: RunOptions, app: App): Promise<void> {
  const { config, context, extensions, queue } = app;
  if (config.post.ahead === 0) return;
  const { archive } = await openOutbox(app);
  const countReady = (): number => archive.upcoming().filter((clip) => isReady(clip, context.now())).length;
  const recordOne = async (): Promise<void> => {
    const job = await startJob({ realtime, check }, app);
    job.addressing.upcoming = {};
    const clip = await makeClip(job).finally(() => extensions.hooks.resume());
    await announce(clip, app);
    await archive.locked(() => prepareCopies(clip, job.outbox)).catch(ignoreIfLocked);
  };
  await withLock(archive.layout.aheadLock, async () => {
    while (countReady() < config.post.ahead) await queue.run(recordOne);
  }).catch(ignoreIfLocked);
}

/** Checks a request, and works out where its clip will go and how long it is. */
async function startJob(options: RunOptions, app: App): Promise<RunJob> {
  const { config, context, extensions } = app;
  const { replyTo, key, ownTexts } = options;
  context.signal.throwIfAborted();
  checkNumber('seed', options.seed, seed);
  checkNumber('duration', options.duration, duration);
  extensions.runsStarted += 1;
  const outbox = await openOutbox(app);
  if (ownTexts) checkEdit(ownTexts, outbox.destinations);
  const destinations = options.post === false ? [] : destinationsFor(outbox, replyTo);
  const addressing = { destinations: destinations.map(({ name }) => name), key, replyTo, ownTexts };
  // Use the configured duration, but no more than the most generous destination allows. A destination with a lower
  // limit gets a shortened copy.
  const lengths = destinations.map(({ limits }) => limits.seconds);
  const defaultDuration = Math.min(
    config.record.duration,
    lengths.length > 0 ? Math.max(...lengths) : Infinity,
  );
  return { ...options, duration: options.duration ?? defaultDuration, app, outbox, addressing };
}

/** Ignores the error that another process holds the lock, and rethrows any other. */
function ignoreIfLocked(error: unknown): void {
  if (!(error instanceof TryLater)) throw error;
}

/** The command line's parser checks its own numbers, but an extension can pass anything. */
function checkNumber(name: string, value: number | undefined, field: Field<number>): void {
  if (value === undefined) return;
  const [issue] = v.safeParse(field, String(value)).issues ?? [];
  if (issue) throw new UsageError(`${name}: expected ${issue.message}, found ${value}.`);
}
