import type { Cron } from 'croner';
import type { App } from '../../pipeline/app.js';
import { drain, openOutbox } from '../../pipeline/post.js';
import { runCycle } from '../../pipeline/run.js';
import { postTimed } from '../../pipeline/upcoming.js';
import { Archive, timeOf } from '../../steps/archive/archive.js';
import { WarningThrottle } from '../../system/context.js';
import { explain, messageOf, TryLater } from '../../system/errors.js';
import { sleep } from '../../system/time.js';
import { destinationsToPoll, Listener } from './listener.js';
import { parseSchedule, repeat, scheduleWarnings, waitForNextRun } from './schedule.js';

/** How often to look for upcoming clips with a set time, which another process may add. */
const TIMED_POLL_MS = 30_000;
/**
 * A timed clip is posted this much late, so that a scheduled run in the same minute starts first and posts it.
 * There is then one post and not two, as under cron.
 */
const TIMED_DELAY_MS = 1000;

/** Runs the bot's recurring tasks concurrently, until the context's signal is aborted. */
export async function daemon(app: App): Promise<void> {
  const { config, context, extensions } = app;
  const { signal } = context;
  const schedule = parseSchedule(config);
  for (const warning of scheduleWarnings(config)) context.log.warn(warning);
  const { destinations } = await openOutbox(app);
  const listeners = destinationsToPoll(destinations, app).map(
    (destination) => new Listener(destination, app),
  );
  const errors = new WarningThrottle();
  await Promise.all([
    schedule && runOnSchedule(schedule, app),
    destinations.length > 0 && postTimedClips(app),
    repeat(config.daemon.drain, signal, () => reportingErrors(app, errors, () => drainQueue(app))),
    repeat(config.daemon.heartbeat, signal, () => extensions.hooks.emit('heartbeat', { now: context.now() })),
    ...listeners.map((listener) => repeat(config.daemon.poll, signal, () => listener.poll())),
  ]);
}

/** A scheduled time that falls during a run, or while the daemon is stopped, is skipped. */
async function runOnSchedule(schedule: Cron, app: App): Promise<void> {
  const { log, signal } = app.context;
  let time: Date | undefined;
  for (;;) {
    time = await waitForNextRun(schedule, time, app.context);
    if (!time) return;
    await runCycle({ lockWait: Infinity }, app).catch((error: unknown) => {
      if (!signal.aborted) log.error(explain(error));
    });
  }
}

/**
 * Posts each upcoming clip that has a set time when that time comes. Listing them is slow in a large archive, so it
 * is repeated only when the archive's index has changed.
 */
async function postTimedClips(app: App): Promise<void> {
  const { config, context } = app;
  const archive = new Archive(config.paths.archive, context);
  const errors = new WarningThrottle();
  let next: { time: number; stamp: string | undefined } | undefined;
  while (!context.signal.aborted) {
    let wait = TIMED_POLL_MS;
    await reportingErrors(app, errors, async () => {
      const stamp = archive.index.savedStamp();
      if (!next || next.stamp !== stamp)
        next = { time: archive.upcoming().map(timeOf).find(Boolean)?.getTime() ?? Infinity, stamp };
      const left = next.time + TIMED_DELAY_MS - context.now().getTime();
      if (left <= 0) {
        await app.queue.run(() => postTimed(app));
        next = undefined;
      }
      wait = Math.max(0, Math.min(left, TIMED_POLL_MS));
    });
    await sleep(wait, context.signal);
  }
}

function drainQueue(app: App): Promise<unknown> {
  return app.queue.run(async () => {
    app.context.signal.throwIfAborted();
    const outbox = await openOutbox(app);
    return outbox.archive.locked(() => drain(outbox, app));
  });
}

/** Runs a recurring task and reports its error. While the task keeps failing, the report is only rarely repeated. */
async function reportingErrors(
  app: App,
  errors: WarningThrottle,
  work: () => Promise<unknown>,
): Promise<void> {
  const { log, signal, now } = app.context;
  try {
    await work();
    errors.clear();
  } catch (error) {
    if (signal.aborted || error instanceof TryLater || !errors.shouldWarn('posting', now()))
      return log.debug(messageOf(error));
    log.error(explain(error));
    await app.extensions.failed(messageOf(error));
  }
}
