import { dirname } from 'node:path';
import {
  type Child,
  type ChildEnd,
  type ChildOptions,
  findProgram,
  lastWords,
  ranOutOfSpace,
  startChild,
} from '../../system/child.js';
import { diskFull, Failure } from '../../system/errors.js';
import { type Conversion, ffmpegArguments } from './arguments.js';

/** Keeps glibc from mapping and unmapping fresh memory for every frame. */
const REUSE_MEMORY = { MALLOC_MMAP_THRESHOLD_: String(16 << 20), MALLOC_TRIM_THRESHOLD_: String(64 << 20) };

export function startFfmpeg(ffmpeg: string, conversion: Conversion, options: ChildOptions): Child {
  return startChild(locateFfmpeg(ffmpeg), ffmpegArguments(conversion), { ...options, env: REUSE_MEMORY });
}

export function locateFfmpeg(ffmpeg: string): string {
  const program = findProgram(ffmpeg);
  if (program) return program;
  throw new Failure(
    `FFmpeg was expected as "${ffmpeg}", but there is no such program. ` +
      'Install it (Debian package: ffmpeg) or set [paths] ffmpeg.',
  );
}

export function ffmpegFailed(end: ChildEnd, output: string): Failure {
  if (ranOutOfSpace(end)) return diskFull(dirname(output));
  return new Failure(
    `FFmpeg failed to write ${output} (${end.how}; ${lastWords(end, 4)}). ` +
      'Check FFmpeg with "dotscr doctor", and any extension that adds filters.',
  );
}

export function ffmpegHung(timeoutMs: number): Failure {
  return new Failure(
    `FFmpeg hung: it made no progress for ${timeoutMs / 1000} s and was stopped. ` +
      'Check it with "dotscr doctor", and whether the machine is short of memory.',
  );
}
