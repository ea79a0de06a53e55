import type { Environment } from '../../config/folders.js';
import { Failure } from '../../system/errors.js';
import { openCron } from './cron.js';
import type { Dialog } from './dialog.js';
import type { ScheduledJob, Scheduler } from './job.js';
import { openSystemd } from './systemd.js';

/** Each value is the number of hours between posts. */
const INTERVALS = [
  { value: 3, label: 'every 3 hours' },
  { value: 6, label: 'every 6 hours' },
  { value: 12, label: 'every 12 hours' },
  { value: 24, label: 'every day at noon' },
];
const USUAL_HOURS = 6;

/** Offers a systemd timer or a crontab line. Nothing changes without a yes. */
export async function offerSchedule(
  dialog: Dialog,
  job: ScheduledJob,
  environment: Environment,
): Promise<void> {
  const { schedulers, problems } = await openSchedulers(job, environment);
  if (schedulers.length === 0) {
    dialog.warn(
      `The bot cannot be scheduled yet:\n- ${problems.join('\n- ')}\nFix either, and run "dotscr init" again.`,
    );
    return;
  }

  const current = schedulers.filter(({ installed }) => installed);
  const others = schedulers.flatMap(({ otherJobs }) => otherJobs);
  for (const scheduler of current) describeInstalled(dialog, scheduler);
  if (others.length > 0)
    dialog.warn(
      `dotscr is already started by ${others.join(' and ')}, which stays. A second job would post too.`,
    );

  const isScheduled = current.length + others.length > 0;
  const offers = schedulers.map((scheduler) => ({ value: scheduler, label: `Yes, with ${scheduler.label}` }));
  const choice = await (isScheduled
    ? dialog.choose<Scheduler | 'keep' | 'remove'>('Change the schedule?', [
        { value: 'keep', label: 'No, keep it' },
        ...offers,
        ...(current.length > 0 ? [{ value: 'remove' as const, label: 'Yes, remove it' }] : []),
      ])
    : dialog.choose<Scheduler | 'keep'>('Should the bot post by itself?', [
        ...offers,
        { value: 'keep', label: 'Not now' },
      ]));
  if (choice === 'keep') return;
  if (choice !== 'remove' && !(await install(dialog, choice, job))) return;
  for (const scheduler of current.filter((each) => each !== choice)) {
    await scheduler.remove();
    dialog.success(`Removed the schedule that used ${scheduler.label}.`);
  }
}

/** The schedulers that this user can use, and the reason why each of the others cannot be used. */
export async function openSchedulers(
  job: ScheduledJob,
  environment: Environment,
): Promise<{ schedulers: Scheduler[]; problems: string[] }> {
  const schedulers: Scheduler[] = [];
  const problems: string[] = [];
  for (const open of [openSystemd, openCron]) {
    try {
      schedulers.push(await open(job, environment));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      problems.push(error.message);
    }
  }
  return { schedulers, problems };
}

function describeInstalled(dialog: Dialog, { label, installed, preview }: Scheduler): void {
  const interval = INTERVALS.find(({ value }) => preview(value) === installed);
  if (interval) return dialog.success(`The bot posts ${interval.label}, by ${label}.`);
  dialog.warn(
    `The bot has ${label}, but not as "dotscr init" would write it now. ` +
      'Unless you edited it yourself, Node or dotscr has moved or been upgraded: set it up again.',
  );
}

/** Resolves to whether the owner said yes. */
async function install(dialog: Dialog, scheduler: Scheduler, { omitted }: ScheduledJob): Promise<boolean> {
  const hours = await dialog.choose('How often?', INTERVALS, USUAL_HOURS);
  const interval = INTERVALS.find(({ value }) => value === hours)!;
  dialog.verbatim(scheduler.preview(hours));
  if (omitted.length > 0) {
    dialog.warn(
      `The job will not have your variables ${omitted.join(', ')}, since they may hold secrets. ` +
        'Put those settings in dotscr.ini, or add the variables to the job.',
    );
  }
  if (!(await dialog.confirm(`Install this as ${scheduler.label}?`))) {
    dialog.say('Nothing was installed.');
    return false;
  }
  const { note, warning } = await scheduler.install(hours);
  dialog.success(`The bot now posts ${interval.label}. ${note}`);
  if (warning) dialog.warn(warning);
  return true;
}
