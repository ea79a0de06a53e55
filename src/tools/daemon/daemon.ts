import type { Cron } from 'croner';
import type { App } from '../../pipeline/app.js';
import { drain, openOutbox } from '../../pipeline/post.js';
import { runCycle } from '../../pipeline/run.js';
import { Archive } from '../../steps/archive/archive.js';
import { explain, messageOf, TryLater } from '../../system/errors.js';
import { sleep } from '../../system/time.js';
import { Weekly } from '../../system/weekly.js';
import { listenedTo, Listener } from './listener.js';
import { parseSchedule, repeat, sleepUntil } from './schedule.js';

/** How long a scheduled run waits before it asks for the archive's lock again. */
const LOCK_RETRY_MS = 5000;

/** Does the bot's recurring work side by side, until the context's signal stops it. */
export async function daemon(app: App): Promise<void> {
  const { config, context, extensions } = app;
  const { signal } = context;
  const schedule = parseSchedule(config);
  const { destinations } = await openOutbox(app);
  const listeners = listenedTo(destinations, app).map((destination) => new Listener(destination, app));
  const troubles = new Weekly();
  await Promise.all([
    schedule && runOnSchedule(schedule, app),
    repeat(config.daemon.drain, signal, () => drainQueue(app, troubles)),
    repeat(config.daemon.heartbeat, signal, () => extensions.hooks.tell('heartbeat', { now: context.now() })),
    ...listeners.map((listener) => repeat(config.daemon.poll, signal, () => listener.poll())),
  ]);
}

/** A time that passes during a run, or while the daemon is down, is not made up for. */
async function runOnSchedule(schedule: Cron, app: App): Promise<void> {
  const { log, signal, now } = app.context;
  for (let time; (time = schedule.nextRun(now()));) {
    log.info(`The next run is at ${time.toISOString()}.`);
    await sleepUntil(time, app.context);
    if (signal.aborted) return;
    await lockFree(app);
    await runCycle({}, app).catch((error: unknown) => {
      if (!signal.aborted) log.error(explain(error));
    });
  }
}

/** Waits until no other dotscr is posting, so that a `dotscr post` does not cost the bot its run. */
async function lockFree({ config, context, queue }: App): Promise<void> {
  const archive = new Archive(config.paths.archive, context);
  const isHeld = (): Promise<boolean> =>
    queue.run(() => archive.locked(async () => false)).catch((error) => error instanceof TryLater);
  for (let looks = 0; !context.signal.aborted && (await isHeld()); looks++) {
    if (looks === 0) context.log.info('The run waits for another dotscr that is posting.');
    await sleep(LOCK_RETRY_MS, context.signal);
  }
}

async function drainQueue(app: App, troubles: Weekly): Promise<void> {
  const { log, signal, now } = app.context;
  try {
    await app.queue.run(async () => {
      signal.throwIfAborted();
      const outbox = await openOutbox(app);
      await outbox.archive.locked(() => drain(outbox, app));
    });
    troubles.clear();
  } catch (error) {
    if (signal.aborted || error instanceof TryLater || !troubles.isNews('draining', now()))
      return log.debug(messageOf(error));
    log.error(explain(error));
    await app.extensions.failed(messageOf(error));
  }
}
