import * as v from 'valibot';
import { type Field, seed } from '../config/fields.js';
import { duration } from '../config/sections.js';
import { isClip } from '../steps/archive/archive.js';
import { exitCodeOf, messageOf, TryLater, UsageError } from '../system/errors.js';
import type { App } from './app.js';
import { runPipeline } from './pipeline.js';
import { destinationsFor, openOutbox, type Outcome, post, pruneArchive } from './post.js';
import type { RunOptions } from './request.js';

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
  const { config, context, extensions } = app;
  const { replyTo, key } = options;
  context.signal.throwIfAborted();
  checkNumber('seed', options.seed, seed);
  checkNumber('duration', options.duration, duration);
  extensions.runs += 1;
  const outbox = await openOutbox(app);
  const { archive } = outbox;
  const destinations = options.post === false ? [] : destinationsFor(outbox, replyTo);
  const addressing = { destinations: destinations.map(({ name }) => name), key, replyTo };
  // The configured length, but no more than some destination can show. Each of the others gets a shorter copy.
  const lengths = destinations.map(({ limits }) => limits.seconds);
  const usual = Math.min(config.record.duration, lengths.length > 0 ? Math.max(...lengths) : Infinity);
  const job = { ...options, duration: options.duration ?? usual, app, outbox, addressing };
  const work = async (): Promise<Outcome> => {
    const earlier = key === undefined ? undefined : archive.withKey(key);
    return isClip(earlier) ? post(earlier, job) : runPipeline(job).finally(() => extensions.hooks.resume());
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

/** An extension's request has passed through no option parser. */
function checkNumber(name: string, value: number | undefined, field: Field<number>): void {
  if (value === undefined) return;
  const [issue] = v.safeParse(field, String(value)).issues ?? [];
  if (issue) throw new UsageError(`${name}: expected ${issue.message}, found ${value}.`);
}
