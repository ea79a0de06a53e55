import { Cron } from 'croner';
import type { Config } from '../../config/config.js';
import { messageOf, UsageError } from '../../system/errors.js';
import { sameName } from '../../system/names.js';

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
