import type { Cron } from 'croner';
import { explain, messageOf, TryLater } from '../../system/errors.js';
import type { Host } from '../../plugins/extensions/extensions.js';
import { cycle } from '../../pipeline/cycle.js';
import { drain, openPostroom } from '../../pipeline/post.js';
import { Listener, listenedTo } from './listener.js';
import { parseSchedule } from './schedule.js';
import { repeat, sleepUntil } from './waiting.js';

/** Does the bot's recurring work side by side, until the context's signal stops it. */
export async function daemon(host: Host): Promise<void> {
  const { config, context, hooks } = host;
  const { signal } = context;
  const schedule = parseSchedule(config);
  const { destinations } = await openPostroom(host);
  const listeners = listenedTo(destinations, host).map((destination) => new Listener(destination, host));
  await Promise.all([
    schedule && runOnSchedule(schedule, host),
    repeat(config.daemon.drain, signal, () => drainQueue(host)),
    repeat(config.daemon.heartbeat, signal, () => hooks.tell('heartbeat', { now: context.now() })),
    ...listeners.map((listener) => repeat(config.daemon.poll, signal, () => listener.poll())),
  ]);
}

/** A time that passes during a run, or while the daemon is down, is not made up for. */
async function runOnSchedule(schedule: Cron, host: Host): Promise<void> {
  const { log, signal, now } = host.context;
  for (let time; (time = schedule.nextRun(now()));) {
    log.info(`The next run is at ${time.toISOString()}.`);
    await sleepUntil(time, host.context);
    if (signal.aborted) return;
    await cycle({}, host).catch((error: unknown) => {
      if (!signal.aborted) log.error(explain(error));
    });
  }
}

async function drainQueue(host: Host): Promise<void> {
  const { log, signal } = host.context;
  try {
    await host.turns.take(async () => {
      signal.throwIfAborted();
      const room = await openPostroom(host);
      await room.archive.locked(() => drain(room, host));
    });
  } catch (error) {
    if (signal.aborted || error instanceof TryLater) return log.debug(messageOf(error));
    log.error(explain(error));
    await host.failed(messageOf(error));
  }
}
