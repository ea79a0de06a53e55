import type { Paths } from '../../config/config.js';
import { findEmulator } from '../../emulator/ensure.js';
import { missingPrerequisites } from '../../emulator/prerequisites.js';
import { runTool } from '../../emulator/tool.js';
import { locateFfmpeg } from '../../steps/encode/ffmpeg.js';
import { lastWords } from '../../system/child.js';
import { fail, ok, type Result, warn } from './finding.js';

const ENCODERS = ['libx264', 'aac'];

export async function emulatorResult(paths: Paths, signal: AbortSignal): Promise<Result> {
  const emulator = await findEmulator(paths);
  if (emulator) return ok(emulator);
  const missing = await missingPrerequisites(signal);
  if (missing.length === 0) return warn('Not built yet. "dotscr setup", or the first run, builds it.');
  return fail(
    `Not built, and building it needs ${missing.map(({ name }) => name).join(', ')}. As root, run ` +
      `"apt-get install ${missing.map(({ debianPackage }) => debianPackage).join(' ')}", then "dotscr setup".`,
  );
}

export async function ffmpegResult(paths: Paths, signal: AbortSignal): Promise<Result> {
  const ffmpeg = locateFfmpeg(paths.ffmpeg);
  for (const encoder of ENCODERS) {
    const end = await runTool(ffmpeg, ['-hide_banner', '-h', `encoder=${encoder}`], { signal, minutes: 1 });
    if (!end.ok) return fail(`${ffmpeg} does not run (${end.how}; ${lastWords(end, 1)}). Install it again.`);
    if (/is not recognized|no encoders for it/.test(end.output))
      return fail(`${ffmpeg} lacks the ${encoder} encoder. Install a full build (Debian package: ffmpeg).`);
  }
  return ok(ffmpeg);
}
