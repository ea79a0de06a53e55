import { Cron } from 'croner';
import type { Config } from '../../config/config.js';
import type { Context } from '../../system/context.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { sameName } from '../../system/names.js';
import { sleep } from '../../system/time.js';

/** `[daemon] schedule`, in the host's time zone; undefined for `never`. */
export function parseSchedule({ daemon: { schedule }, file }: Config): Cron | undefined {
  if (sameName(schedule, 'never')) return undefined;
  try {
    const cron = new Cron(schedule);
    if (!cron.nextRun()) throw new Error('that time never comes');
    return cron;
  } catch (error) {
    const cause = messageOf(error)
      .replace(/^Cron\w+: /, '')
      .replace(/\.$/, '');
    throw new UsageError(
      `${file}: [daemon] schedule: expected a cron expression such as "0 */6 * * *", or "never", ` +
        `found "${schedule}" (${cause}).`,
    );
  }
}

/** The wall clock is read again this often, since it may be set, or the machine suspended. */
const MAX_SLEEP_MS = 30_000;

/** Does `work` now, and again `seconds` after each end of it, until the signal is aborted. */
export async function repeat(seconds: number, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  while (!signal.aborted) {
    await work();
    await sleep(seconds * 1000, signal);
  }
}

/**
 * Waits for the schedule's next time and returns it, or `undefined` if there is none or the signal is aborted.
 * That time is worked out again at each waking, so it follows a clock that is set back. `previous` is not repeated.
 */
export async function waitForNextRun(
  schedule: Cron,
  previous: Date | undefined,
  { log, signal, now }: Context,
): Promise<Date | undefined> {
  let due: Date | undefined;
  while (!signal.aborted) {
    const time = now();
    if (due && time >= due) return due;
    const next = schedule.nextRuns(2, time).find((each) => each.getTime() !== previous?.getTime());
    if (!next) break;
    if (next.getTime() !== due?.getTime()) log.info(`The next run is at ${next.toISOString()}.`);
    due = next;
    await sleep(Math.min(due.getTime() - time.getTime(), MAX_SLEEP_MS), signal);
  }
  return undefined;
}
