import type { Cron } from 'croner';
import type { App } from '../../pipeline/app.js';
import { drain, openOutbox } from '../../pipeline/post.js';
import { runCycle } from '../../pipeline/run.js';
import { postTimed } from '../../pipeline/upcoming.js';
import { Archive, timeOf } from '../../steps/archive/archive.js';
import { WarningThrottle } from '../../system/context.js';
import { explain, messageOf, TryLater } from '../../system/errors.js';
import { sleep } from '../../system/time.js';
import { listenedTo, Listener } from './listener.js';
import { parseSchedule, repeat, scheduleWarnings, waitForNextRun } from './schedule.js';

/** How often to look for timed clips, which another process may add. */
const TIMED_POLL_MS = 30_000;
/** A scheduled run at the same minute goes first and takes the timed clip, as one by cron would. */
const TIMED_DELAY_MS = 1000;

/** Does the bot's recurring work side by side, until the context's signal stops it. */
export async function daemon(app: App): Promise<void> {
  const { config, context, extensions } = app;
  const { signal } = context;
  const schedule = parseSchedule(config);
  for (const warning of scheduleWarnings(config)) context.log.warn(warning);
  const { destinations } = await openOutbox(app);
  const listeners = listenedTo(destinations, app).map((destination) => new Listener(destination, app));
  const errors = new WarningThrottle();
  await Promise.all([
    schedule && runOnSchedule(schedule, app),
    destinations.length > 0 && postOnTime(app),
    repeat(config.daemon.drain, signal, () => reportingErrors(app, errors, () => drainQueue(app))),
    repeat(config.daemon.heartbeat, signal, () => extensions.hooks.emit('heartbeat', { now: context.now() })),
    ...listeners.map((listener) => repeat(config.daemon.poll, signal, () => listener.poll())),
  ]);
}

/** A time that passes during a run, or while the daemon is down, is not made up for. */
async function runOnSchedule(schedule: Cron, app: App): Promise<void> {
  const { log, signal } = app.context;
  for (let time: Date | undefined; (time = await waitForNextRun(schedule, time, app.context));) {
    await runCycle({ lockWait: Infinity }, app).catch((error: unknown) => {
      if (!signal.aborted) log.error(explain(error));
    });
  }
}

/** Reads the upcoming clips again only when the archive's index has changed, since that is slow after many years. */
async function postOnTime(app: App): Promise<void> {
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

/** For work that recurs: an error that keeps coming is not reported each time. */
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
