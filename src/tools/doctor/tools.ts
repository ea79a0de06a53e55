import type { Config, Paths } from '../../config/config.js';
import { HEADLESS } from '../../emulator/dosbox.js';
import { findEmulator } from '../../emulator/ensure.js';
import { missingPrerequisites, requireUsableCache } from '../../emulator/build.js';
import { outputTail, runChild } from '../../system/child.js';
import { ensureX264 } from '../../emulator/x264-build.js';
import { locateFfmpeg } from '../../steps/encode/ffmpeg.js';
import { tryEncodes } from '../../steps/encode/trial.js';
import type { Context } from '../../system/context.js';
import { fail, ok, type CheckResult, warn } from './finding.js';

const ENCODERS = ['libx264', 'aac'];

export async function emulatorResult(paths: Paths, signal: AbortSignal): Promise<CheckResult> {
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

export async function ffmpegResults(config: Config, context: Context): Promise<CheckResult | CheckResult[]> {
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
