import { Cron, CronPattern } from 'croner';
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

/** More than one post an hour is usually a mistake in the schedule. */
const MAX_USUAL_POSTS_A_DAY = 24;

/** Warnings about a schedule that is valid, but that probably does not do what the owner meant. */
export function scheduleWarnings(config: Config): string[] {
  return [frequencyWarning(config), timeZoneWarning()].filter((warning) => warning !== undefined);
}

function frequencyWarning(config: Config): string | undefined {
  const pattern = parseSchedule(config)?.getPattern();
  if (!pattern) return undefined;
  const { second, minute, hour } = new CronPattern(pattern);
  const posts = [second, minute, hour].reduce((count, field) => count * field.filter(Boolean).length, 1);
  if (posts <= MAX_USUAL_POSTS_A_DAY) return undefined;
  const first =
    pattern.trim().split(/\s+/).length > 5
      ? 'With more than five fields, the first counts seconds'
      : 'Its first field counts minutes';
  const cost = config.x ? ', and X bills for each' : '';
  return `[daemon] schedule "${pattern}" makes ${posts} posts a day${cost}. ${first}. Every 6 hours is "0 */6 * * *".`;
}

/** Node silently falls back to UTC if it does not know the zone in `TZ`. */
function timeZoneWarning(): string | undefined {
  const name = process.env.TZ;
  const { timeZone = 'UTC' } = new Intl.DateTimeFormat().resolvedOptions();
  const isUtc = timeZone === 'UTC' && new Date().getTimezoneOffset() === 0;
  if (!name || !isUtc || /UTC|GMT|Universal|Zulu|localtime/.test(name)) return undefined;
  return `TZ is "${name}", which is not a known time zone, so times are in UTC. Use a name such as Europe/Berlin, with its capitals.`;
}

/** The clock is read again this often, since it may be changed, or the machine may be suspended. */
const MAX_SLEEP_MS = 30_000;

/** Calls `work` now, and again `seconds` after each call has ended, until the signal is aborted. */
export async function repeat(seconds: number, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  while (!signal.aborted) {
    await work();
    await sleep(seconds * 1000, signal);
  }
}

/**
 * Waits for the schedule's next time and returns it, or `undefined` if there is none or the signal is aborted. The
 * time is computed again after each sleep, in case the clock was set back. It is never the same as `previous`.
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
