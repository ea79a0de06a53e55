import { tmpdir } from 'node:os';
import type { App } from '../../pipeline/app.js';
import { openOutbox } from '../../pipeline/post.js';
import type { Destination } from '../../plugins/destinations/destination.js';
import type { Archive } from '../../steps/archive/archive.js';
import { isUnfinished } from '../../steps/archive/record.js';
import { checkAccount } from '../../steps/post/probe.js';
import { parseSchedule } from '../daemon/schedule.js';
import { configResult, folderResult, stateResult } from './files.js';
import { runCheck, fail, type Finding, ok, type CheckResult, warn } from './finding.js';
import { emulatorResult, ffmpegResults } from './tools.js';
import { suspendedResults, unitResults } from './units.js';

/** Looks at everything that a run needs. It posts nothing and does not build the emulator. */
export async function diagnose(app: App): Promise<Finding[]> {
  const { config, context } = app;
  const { archive, destinations } = await openOutbox(app);
  const findings = await Promise.all([
    runCheck('configuration', () => (parseSchedule(config), configResult(config))),
    runCheck('emulator', () => emulatorResult(config.paths, context.signal)),
    runCheck('ffmpeg', () => ffmpegResults(config, context)),
    runCheck('units', () => unitResults(config, context.log)),
    // Programs that read --json know suspended modules by this name.
    runCheck('rested', () => suspendedResults(config, context.now())),
    runCheck('staging', () => folderResult(tmpdir())),
    runCheck('archive', () => folderResult(config.paths.archive)),
    runCheck('state', () => stateResult(config.paths.data)),
    runCheck('outbox', () => outboxResult(archive, destinations, config.file)),
    ...destinations.map((destination) => runCheck(destination.name, () => accountResult(destination, app))),
  ]);
  context.signal.throwIfAborted();
  return findings.flat();
}

function outboxResult(archive: Archive, destinations: Destination[], file: string): CheckResult {
  const waiting = archive.unfinished().flatMap(({ record }) => record.posts.filter(isUnfinished));
  if (waiting.length > 0)
    return warn(`Unfinished posts: ${waiting.length}. "dotscr history --pending" says why.`);
  if (destinations.length > 0) return ok('Nothing is queued.');
  return ok(`Clips are only archived. To post them, add [x], [bluesky] or [mastodon] to ${file}.`);
}

async function accountResult(destination: Destination, { config, context }: App): Promise<CheckResult> {
  const account = await checkAccount(destination, config, context);
  return (account.ok ? ok : fail)(account.detail);
}
