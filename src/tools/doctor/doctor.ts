import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { Config, Paths } from '../../config/config.js';
import { readConfigFile } from '../../config/sources.js';
import { missingPrerequisites, requireUsableCache } from '../../emulator/build.js';
import { buildLock, findEmulator } from '../../emulator/ensure.js';
import { ensureX264 } from '../../emulator/x264-build.js';
import type { App } from '../../pipeline/app.js';
import { findTheme } from '../../pipeline/choices.js';
import { createApp } from '../../pipeline/create-app.js';
import { openPicker, type Picker } from '../../pipeline/pick.js';
import { openOutbox } from '../../pipeline/post.js';
import type { Destination } from '../../plugins/destinations/destination.js';
import { type ModuleName, nameOf } from '../../plugins/units/module.js';
import type { Archive } from '../../steps/archive/archive.js';
import { isUnfinished } from '../../steps/archive/run-record.js';
import { suspendedModules } from '../../steps/archive/suspended.js';
import { locateFfmpeg } from '../../steps/encode/ffmpeg.js';
import { tryEncodes } from '../../steps/encode/self-test.js';
import { statusOf } from '../../steps/pick/availability.js';
import { type Catalogue, openCatalogue } from '../../steps/pick/catalogue.js';
import { namesOf } from '../../steps/pick/picked.js';
import { checkAccount } from '../../steps/post/probe.js';
import { outputTail, runChild } from '../../system/child.js';
import { type Context, loggerFrom } from '../../system/context.js';
import { codeOf, Failure, messageOf, TryLater } from '../../system/errors.js';
import { withLock } from '../../system/lock.js';
import { parseSchedule } from '../daemon/schedule.js';
import { mayBeSpecific, observe } from '../survey/observe.js';

/** Room for a staged Windows and a large clip. */
const MIN_FREE_BYTES = 1e9;
const ENCODERS = ['libx264', 'aac'];
const TRIAL_SECONDS = 1;

export interface Finding {
  name: string;
  /** `fail` keeps the bot from recording or posting; `warn` needs the owner's attention. */
  status: 'ok' | 'warn' | 'fail';
  /** What was found, and what to do about it. */
  detail: string;
}

export type CheckResult = Omit<Finding, 'name'>;

export const ok = (detail: string): CheckResult => ({ status: 'ok', detail });
export const warn = (detail: string): CheckResult => ({ status: 'warn', detail });
const fail = (detail: string): CheckResult => ({ status: 'fail', detail });

/**
 * Checks everything that a run needs, by calling the same functions as a run. It posts and archives nothing, and
 * does not build the emulator.
 */
export async function diagnose(app: App): Promise<Finding[]> {
  const { config, context } = app;
  const { archive, destinations } = await openOutbox(app);
  let picker: Picker | undefined;
  const checks = await Promise.all([
    runCheck('configuration', () => configResult(config)),
    runCheck('emulator', () => emulatorResult(config.paths, context.signal)),
    runCheck('ffmpeg', () => ffmpegResults(config, context)),
    runCheck('units', () =>
      withWarnings(app, async (logged) => {
        const catalogue = await openCatalogue(config, logged.context.log);
        picker = await openPicker({ seed: 1 }, archive, logged, catalogue);
        await findTheme(catalogue.image, logged);
        return unitsResult(catalogue, picker);
      }),
    ),
    runCheck('suspended', () => suspendedResults(config, context.now())),
    runCheck('staging', () => folderResult(tmpdir())),
    runCheck('archive', () => archiveResult(archive)),
    runCheck('state', () => stateResult(config.paths.data)),
    runCheck('outbox', () => outboxResult(archive, destinations, config.file)),
    ...destinations.map((destination) => runCheck(destination.name, () => accountResult(destination, app))),
  ]);
  const findings = checks.flat();
  // A recording would only repeat a failure that has been found.
  if (findings.every(({ status }) => status !== 'fail') && (await findEmulator(config.paths, context.signal)))
    findings.push(...(await runCheck('recording', () => recordingResult(picker!, app))));
  context.signal.throwIfAborted();
  return findings;
}

/** Runs one check. An expected error becomes a `fail` finding, so that the other checks go on. */
export async function runCheck(
  name: string,
  check: () => CheckResult | CheckResult[] | Promise<CheckResult | CheckResult[]>,
): Promise<Finding[]> {
  try {
    return [await check()].flat().map((result) => ({ name, ...result }));
  } catch (error) {
    if (!(error instanceof Failure || codeOf(error))) throw error;
    return [{ name, ...fail(messageOf(error)) }];
  }
}

/** Adds what a check logs as warnings to its result. */
async function withWarnings(app: App, check: (app: App) => Promise<CheckResult>): Promise<CheckResult[]> {
  const warnings: CheckResult[] = [];
  const log = loggerFrom((level, message) =>
    level === 'warn' || level === 'error' ? warnings.push(warn(message)) : app.context.log[level](message),
  );
  return [await check({ ...app, context: { ...app.context, log } }), ...warnings];
}

function configResult(config: Config): CheckResult {
  parseSchedule(config);
  const { file, secrets } = config;
  if (!existsSync(file)) return ok(`There is no ${file}, so the defaults apply.`);
  const values = [...readConfigFile(file, true).values()].flatMap((keys) => [...keys.values()].flat());
  const exposed = (statSync(file).mode & 0o044) !== 0 && values.some((value) => secrets.includes(value));
  return exposed ? warn(`Others can read the credentials in ${file}. Run "chmod 600" on it.`) : ok(file);
}

async function emulatorResult(paths: Paths, signal: AbortSignal): Promise<CheckResult> {
  const emulator = await findEmulator(paths, signal);
  if (emulator) return ok(emulator);
  requireUsableCache(paths.cache);
  await requireUsableLock(buildLock(paths.cache));
  const missing = await missingPrerequisites(signal);
  if (missing.length === 0)
    return warn('Not built yet, or damaged. "dotscr setup", or the next run, builds it.');
  return fail(
    `Not built, and building it needs ${missing.map(({ name }) => name).join(', ')}. As root, run ` +
      `"apt-get install ${missing.map(({ debianPackage }) => debianPackage).join(' ')}", then "dotscr setup".`,
  );
}

async function ffmpegResults(config: Config, context: Context): Promise<CheckResult | CheckResult[]> {
  const { signal } = context;
  const ffmpeg = locateFfmpeg(config.paths.ffmpeg);
  for (const encoder of ENCODERS) {
    const end = await runChild(ffmpeg, ['-hide_banner', '-h', `encoder=${encoder}`], { signal, minutes: 1 });
    if (!end.ok) return fail(`${ffmpeg} does not run (${end.how}; ${outputTail(end, 1)}). Install it again.`);
    if (/is not recognized|no encoders for it/.test(end.output))
      return fail(`${ffmpeg} lacks the ${encoder} encoder. Install a full build (Debian package: ffmpeg).`);
  }
  const x264 = await ensureX264(config.paths.cache, signal);
  const failed = await tryEncodes(config, x264.path, context);
  if (failed.length === 0) return x264.problem ? warn(x264.problem) : ok(ffmpeg);
  return failed.map(({ what, essential, message }) =>
    (essential ? fail : warn)(`${ffmpeg} cannot make ${what}. ${message}`),
  );
}

function unitsResult({ units, image }: Catalogue, { candidates }: Picker): CheckResult {
  const found = `${candidates.length} modules can be picked`;
  if (image.kind === 'demo')
    return ok(`${found}, on the demo image. "dotscr import" brings in a real Windows.`);
  const lacking = units.filter((unit) => statusOf(unit, image) === 'missing').length;
  return ok(
    `${found}, on ${image.main.path}. Units that lack their zips: ${lacking} (see "dotscr list-units").`,
  );
}

/** Records one module after another briefly, as many as a run would try, until one passes the check. */
async function recordingResult(picker: Picker, { config, context, extensions }: App): Promise<CheckResult> {
  // Use an app with no extensions. They would take this for a real recording, and a run survives their failures
  // anyway.
  const app = createApp(config, context, extensions.services);
  const tried: ModuleName[] = [];
  for (;;) {
    const picked = picker.pick(tried);
    const name = nameOf(namesOf(picked));
    const problem = await observe(picked, TRIAL_SECONDS, app).then(
      ({ reason }) => reason?.message,
      (error: unknown) => {
        if (!mayBeSpecific(error, app)) throw error;
        return error.message;
      },
    );
    if (!problem) return ok(`${name} was recorded for a moment, and passed the check.`);
    tried.push(namesOf(picked));
    if (tried.length >= Math.min(config.check.tries, picker.candidates.length))
      return fail(`No module that was tried works. The last was ${name}: ${problem}`);
  }
}

function suspendedResults(config: Config, now: Date): CheckResult[] {
  return suspendedModules(config, now).map(({ until, rejections, reason, run, ...name }) => {
    const cause = `${rejections} rejections in a row (the last: ${reason.code}, in run ${run})`;
    return warn(
      `${nameOf(name)} is suspended until ${until.toISOString().slice(0, 10)}, after ${cause}. The suspension ends if a run of it passes the check.`,
    );
  });
}

/**
 * Checks that a folder can be written to and has free space. If it does not exist yet, its nearest parent is
 * checked.
 */
function folderResult(folder: string): CheckResult {
  let nearest = folder;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  try {
    accessSync(`${nearest}/.`, constants.W_OK);
  } catch {
    return fail(`${nearest} is not a folder that this user can write to.`);
  }
  const { bavail, bsize } = statfsSync(nearest);
  const free = `${folder}, with ${Math.floor((bavail * bsize) / 1e6)} MB free`;
  return bavail * bsize < MIN_FREE_BYTES ? warn(`${free}. Free some space.`) : ok(free);
}

/**
 * Checks the subfolders and the lock too, since a command that was once run as root leaves some that only root can
 * use.
 */
async function archiveResult({ layout }: Archive): Promise<CheckResult> {
  const results = [layout.root, layout.incoming, layout.destinations].map(folderResult);
  await requireUsableLock(layout.lock);
  return results.find(({ status }) => status === 'fail') ?? results[0]!;
}

/** Checks that a lock can be taken. A missing lock file is not created, since doctor may be run by another user. */
async function requireUsableLock(path: string): Promise<void> {
  if (!existsSync(path)) return;
  await withLock(path, async () => {}).catch((error: unknown) => {
    if (!(error instanceof TryLater)) throw error;
  });
}

/** An unwritable data folder is only a warning, since only some commands, networks and extensions need it. */
function stateResult(data: string): CheckResult {
  const result = folderResult(data);
  if (result.status !== 'fail') return ok(data);
  return warn(
    `${result.detail} Sessions, bookmarks and extensions' stores cannot be kept. Set [paths] data.`,
  );
}

function outboxResult(archive: Archive, destinations: Destination[], file: string): CheckResult {
  const waiting = archive.unfinished().flatMap(({ record }) => record.posts.filter(isUnfinished));
  if (waiting.length > 0)
    return warn(`Unfinished posts: ${waiting.length}. "dotscr history --pending" says why.`);
  if (destinations.length > 0) return ok('Nothing is queued.');
  return ok(`Clips are only archived. To post them, add [x], [bluesky] or [mastodon] to ${file}.`);
}

async function accountResult(destination: Destination, app: App): Promise<CheckResult> {
  const account = await checkAccount(destination, app);
  return (account.ok ? ok : fail)(account.detail);
}
