import type { Cron } from 'croner';
import type { App } from '../../pipeline/app.js';
import { drain, openOutbox } from '../../pipeline/post.js';
import { runCycle } from '../../pipeline/run.js';
import { WarningThrottle } from '../../system/context.js';
import { explain, messageOf, TryLater } from '../../system/errors.js';
import { listenedTo, Listener } from './listener.js';
import { parseSchedule, repeat, waitForNextRun } from './schedule.js';

/** Does the bot's recurring work side by side, until the context's signal stops it. */
export async function daemon(app: App): Promise<void> {
  const { config, context, extensions } = app;
  const { signal } = context;
  const schedule = parseSchedule(config);
  const { destinations } = await openOutbox(app);
  const listeners = listenedTo(destinations, app).map((destination) => new Listener(destination, app));
  const errors = new WarningThrottle();
  await Promise.all([
    schedule && runOnSchedule(schedule, app),
    repeat(config.daemon.drain, signal, () => drainQueue(app, errors)),
    repeat(config.daemon.heartbeat, signal, () => extensions.hooks.tell('heartbeat', { now: context.now() })),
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

async function drainQueue(app: App, errors: WarningThrottle): Promise<void> {
  const { log, signal, now } = app.context;
  try {
    await app.queue.run(async () => {
      signal.throwIfAborted();
      const outbox = await openOutbox(app);
      await outbox.archive.locked(() => drain(outbox, app));
    });
    errors.clear();
  } catch (error) {
    if (signal.aborted || error instanceof TryLater || !errors.shouldWarn('draining', now()))
      return log.debug(messageOf(error));
    log.error(explain(error));
    await app.extensions.failed(messageOf(error));
  }
}
