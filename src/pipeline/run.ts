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

/** A run by cron or by the daemon's schedule. It waits for earlier work, and tells the extensions how it went. */
export async function runCycle(options: RunOptions, app: App): Promise<Outcome> {
  const { config, context, extensions, queue } = app;
  const preferUpcoming = takesAnyClip(options);
  try {
    const outcome = await queue.run(() =>
      run({ lockWait: config.post.lock_wait, preferUpcoming, ...options }, app),
    );
    if (preferUpcoming && outcome.result.posts.length > 0) {
      // The post has had its turn, so the run keeps its result whatever happens now.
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

/** Does what surrounds the pipeline: takes the archive's lock and prunes. */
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
    // A run that posts nothing needs no lock, and leaves the pruning to whoever holds it.
    await archive.locked(pruneClips).catch(unlessLocked);
    return work();
  }
  const wait = { seconds: options.lockWait ?? 0, log: context.log, signal: context.signal };
  return archive.locked(() => pruneClips().then(work), wait);
}

/**
 * Records until `[post] ahead` clips are ready, unless another dotscr is doing so. It does not hold the archive's
 * lock, and lets the daemon's other work in between two clips, so that no post has to wait for it.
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
    await archive.locked(() => prepareCopies(clip, job.outbox)).catch(unlessLocked);
  };
  await withLock(archive.layout.aheadLock, async () => {
    while (countReady() < config.post.ahead) await queue.run(recordOne);
  }).catch(unlessLocked);
}

/** Checks a request, and works out where its clip will go and how long it is. */
async function startJob(options: RunOptions, app: App): Promise<RunJob> {
  const { config, context, extensions } = app;
  const { replyTo, key, ownTexts } = options;
  context.signal.throwIfAborted();
  checkNumber('seed', options.seed, seed);
  checkNumber('duration', options.duration, duration);
  extensions.runs += 1;
  const outbox = await openOutbox(app);
  if (ownTexts) checkEdit(ownTexts, outbox.destinations);
  const destinations = options.post === false ? [] : destinationsFor(outbox, replyTo);
  const addressing = { destinations: destinations.map(({ name }) => name), key, replyTo, ownTexts };
  // The configured length, but no more than some destination can show. Each of the others gets a shorter copy.
  const lengths = destinations.map(({ limits }) => limits.seconds);
  const usual = Math.min(config.record.duration, lengths.length > 0 ? Math.max(...lengths) : Infinity);
  return { ...options, duration: options.duration ?? usual, app, outbox, addressing };
}

/** Throws any error but that of a lock which another dotscr holds. */
function unlessLocked(error: unknown): void {
  if (!(error instanceof TryLater)) throw error;
}

/** An extension's request has passed through no option parser. */
function checkNumber(name: string, value: number | undefined, field: Field<number>): void {
  if (value === undefined) return;
  const [issue] = v.safeParse(field, String(value)).issues ?? [];
  if (issue) throw new UsageError(`${name}: expected ${issue.message}, found ${value}.`);
}
