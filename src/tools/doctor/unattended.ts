import { existsSync } from 'node:fs';
import type { Environment } from '../../config/folders.js';
import type { App } from '../../pipeline/app.js';
import { invoke } from '../../steps/post/call.js';
import { MastodonClient } from '../../steps/post/mastodon/client.js';
import { mentionFilters } from '../../steps/post/mastodon/timeline.js';
import { oneTry } from '../../steps/post/probe.js';
import { messageOf } from '../../system/errors.js';
import { wantsMentions } from '../daemon/listener.js';
import { scheduleWarnings } from '../daemon/schedule.js';
import { describeJob, isSameFile, type ScheduledJob, type Scheduler } from '../init/job.js';
import { openSchedulers } from '../init/schedule.js';
import { type CheckResult, type Finding, ok, runCheck, warn } from './doctor.js';

const REINSTALL = 'Run "dotscr init", and set the schedule up again.';

/** Checks what the bot needs to run unattended: the installed job, the daemon's schedule and access to mentions. */
export async function checkUnattended(app: App, environment: Environment): Promise<Finding[]> {
  const findings = await Promise.all([
    runCheck('job', () => jobResults(app, environment)),
    runCheck('schedule', () => scheduleWarnings(app.config).map(warn)),
    runCheck('mentions', () => mentionResults(app)),
  ]);
  return findings.flat();
}

async function jobResults({ config }: App, environment: Environment): Promise<CheckResult[]> {
  const job = describeJob(config, {}, environment);
  const { schedulers } = await openSchedulers(job, environment);
  return schedulers.flatMap((scheduler) => jobResult(scheduler, job) ?? []);
}

/** Whether an installed job starts this Node and this dotscr. */
function jobResult(
  { label, installedCommand }: Scheduler,
  { command }: ScheduledJob,
): CheckResult | undefined {
  const programs = installedCommand.slice(0, Math.max(0, installedCommand.indexOf('run'))).slice(-2);
  // The owner may have rewritten it to start dotscr in some other way.
  if (programs.length < 2 || !programs.every((path) => path.startsWith('/'))) return undefined;
  const job = `The bot has ${label}`;
  const missing = programs.find((path) => !existsSync(path));
  if (missing)
    return { status: 'fail', detail: `${job} that starts ${missing}, which is gone. ${REINSTALL}` };
  const other = programs.findIndex((path, index) => !isSameFile(path, command[index]!));
  if (other < 0) return ok(`${job}.`);
  return warn(`${job} that starts ${programs[other]}, but this is ${command[other]}. ${REINSTALL}`);
}

async function mentionResults(app: App): Promise<CheckResult[]> {
  const account = app.config.mastodon;
  if (!account || !wantsMentions(app)) return [];
  try {
    const filters = await invoke('reading mentions', oneTry(app), (call) =>
      mentionFilters(new MastodonClient(account, call)),
    );
    return filters.map((name) =>
      warn(
        `Mastodon's filter "${name}" hides requests and "stop" messages from the bot. Set it to Accept in the settings of the Notifications page.`,
      ),
    );
  } catch (error) {
    app.context.signal.throwIfAborted();
    return [warn(`Cannot tell whether mentions on Mastodon reach the bot: ${messageOf(error)}.`)];
  }
}
