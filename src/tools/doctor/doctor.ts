import { accessSync, constants, existsSync, statfsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import type { Config, Paths } from '../../config/config.js';
import { readConfigFile } from '../../config/sources.js';
import { missingPrerequisites, requireUsableCache } from '../../emulator/build.js';
import { HEADLESS } from '../../emulator/dosbox.js';
import { findEmulator } from '../../emulator/ensure.js';
import { ensureX264 } from '../../emulator/x264-build.js';
import type { App } from '../../pipeline/app.js';
import { openOutbox } from '../../pipeline/post.js';
import type { Destination } from '../../plugins/destinations/destination.js';
import { nameOf } from '../../plugins/units/module.js';
import type { Archive } from '../../steps/archive/archive.js';
import { isUnfinished } from '../../steps/archive/record.js';
import { suspendedModules } from '../../steps/archive/suspended.js';
import { locateFfmpeg } from '../../steps/encode/ffmpeg.js';
import { tryEncodes } from '../../steps/encode/trial.js';
import { statusOf } from '../../steps/pick/availability.js';
import { openCatalogue } from '../../steps/pick/catalogue.js';
import { shortlist } from '../../steps/pick/shortlist.js';
import { checkAccount } from '../../steps/post/probe.js';
import { outputTail, runChild } from '../../system/child.js';
import { type Context, type Logger, loggerFrom } from '../../system/context.js';
import { codeOf, Failure, messageOf } from '../../system/errors.js';
import { parseSchedule } from '../daemon/schedule.js';

/** Room for a staged Windows and a large clip. */
const MIN_FREE_BYTES = 1e9;
const ENCODERS = ['libx264', 'aac'];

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

/** Looks at everything that a run needs. It posts nothing and does not build the emulator. */
export async function diagnose(app: App): Promise<Finding[]> {
  const { config, context } = app;
  const { archive, destinations } = await openOutbox(app);
  const findings = await Promise.all([
    runCheck('configuration', () => configResult(config)),
    runCheck('emulator', () => emulatorResult(config.paths, context.signal)),
    runCheck('ffmpeg', () => ffmpegResults(config, context)),
    runCheck('units', () => unitResults(config, context.log)),
    runCheck('suspended', () => suspendedResults(config, context.now())),
    runCheck('staging', () => folderResult(tmpdir())),
    runCheck('archive', () => folderResult(config.paths.archive)),
    runCheck('state', () => stateResult(config.paths.data)),
    runCheck('outbox', () => outboxResult(archive, destinations, config.file)),
    ...destinations.map((destination) => runCheck(destination.name, () => accountResult(destination, app))),
  ]);
  context.signal.throwIfAborted();
  return findings.flat();
}

/** Runs one check. An expected failure is its result, and does not stop the others. */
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

function configResult(config: Config): CheckResult {
  parseSchedule(config);
  const { file, secrets } = config;
  if (!existsSync(file)) return ok(`There is no ${file}, so the defaults apply.`);
  const values = [...readConfigFile(file, true).values()].flatMap((keys) => [...keys.values()].flat());
  const exposed = (statSync(file).mode & 0o044) !== 0 && values.some((value) => secrets.includes(value));
  return exposed ? warn(`Others can read the credentials in ${file}. Run "chmod 600" on it.`) : ok(file);
}

async function emulatorResult(paths: Paths, signal: AbortSignal): Promise<CheckResult> {
  const emulator = await findEmulator(paths);
  if (emulator) {
    // A cache that was copied from another system may have an emulator whose libraries are missing here.
    const end = await runChild(emulator, ['-version'], { env: HEADLESS, signal, minutes: 1 });
    return end.ok
      ? ok(emulator)
      : fail(`${emulator} does not run (${end.how}; ${outputTail(end, 1)}). Run "dotscr setup --force".`);
  }
  requireUsableCache(paths.cache);
  const missing = await missingPrerequisites(signal);
  if (missing.length === 0) return warn('Not built yet. "dotscr setup", or the first run, builds it.');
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

/** What a random pick would have to choose from, and what it would warn of. */
async function unitResults(config: Config, log: Logger): Promise<CheckResult[]> {
  const warnings: CheckResult[] = [];
  const collector = loggerFrom((level, message) =>
    level === 'warn' || level === 'error' ? warnings.push(warn(message)) : log[level](message),
  );
  const catalogue = await openCatalogue(config, collector);
  const { image, candidates } = await shortlist(catalogue, {}, config, collector);
  const lacking = catalogue.units.filter((unit) => statusOf(unit, image) === 'missing').length;
  const found = `${candidates.length} modules can be picked`;
  const summary =
    image.kind === 'demo'
      ? `${found}, on the demo image. "dotscr import" brings in a real Windows.`
      : `${found}, on ${image.main.path}. Units that lack their zips: ${lacking} (see "dotscr list-units").`;
  return [ok(summary), ...warnings];
}

function suspendedResults(config: Config, now: Date): CheckResult[] {
  return suspendedModules(config, now).map(({ until, rejections, reason, run, ...name }) => {
    const cause = `${rejections} rejections in a row (the last: ${reason.code}, in run ${run})`;
    return warn(
      `${nameOf(name)} is suspended until ${until.toISOString().slice(0, 10)}, after ${cause}. A run of it that passes ends the suspension.`,
    );
  });
}

/** A folder that is written to, and that need not exist yet. */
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

/** Only some commands, networks and extensions need it, so a bot may do without. */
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
