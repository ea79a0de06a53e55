import { dirname } from 'node:path';
import fluent, { type FfmpegCommand } from 'fluent-ffmpeg';
import type { Config } from '../../config/config.js';
import { FRAME_RATE } from '../../emulator/frame.js';
import {
  adviceIfKilled,
  type Child,
  type ChildEnd,
  type ChildOptions,
  findProgram,
  outputTail,
  ranOutOfSpace,
  startChild,
} from '../../system/child.js';
import { diskFull, type Failure, HostFailure } from '../../system/errors.js';
import { within } from '../../system/time.js';

/**
 * A screen's colours are sRGB. Safari shows a video that is tagged with BT.709's transfer function too light, by the
 * Academy Software Foundation's encoding guidelines ("Web Color Preservation").
 */
export const COLOUR_TAGS =
  '-colorspace bt709 -color_primaries bt709 -color_trc iec61966-2-1 -color_range tv'.split(' ');
/** The same colour tags in the form of a filter, for raw video. */
export const PICTURE_TAGS =
  'setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1';
/** Given as the output file, this makes FFmpeg write to its standard output. */
export const STANDARD_OUTPUT = 'pipe:1';
/** The fast coder is as good as the default at our bitrate, by FFmpeg's manual, in a fraction of the time. */
export const FAST_AAC = ['-aac_coder', 'fast'];
export const FAST_START = ['-movflags', '+faststart'];
/**
 * Options for variable-rate video whose frames are stored in order. Without them, FFmpeg would guess the decoding
 * times and the last frame's length.
 */
export const FRAME_TIMES =
  `-video_track_timescale ${FRAME_RATE} -bsf:v setts=pts=PTS:dts=PTS:duration=1`.split(' ');
/** Options for encoding a video again while each frame keeps its time. */
export const VARIABLE_RATE = [
  '-fps_mode',
  'passthrough',
  '-enc_time_base:v',
  `1/${FRAME_RATE}`,
  ...FRAME_TIMES,
];

export interface FfmpegInput {
  input: string;
  inputOptions?: string[];
}

/** One output of FFmpeg. */
export interface Conversion extends FfmpegInput {
  /** Another input, such as the sound for a video that has none. */
  secondInput?: FfmpegInput;
  filters?: string[];
  /** Without it the output has no picture. */
  videoCodec?: string;
  /** Without it the output is silent. */
  sound?: { codec: string; kilobits?: number; filters?: string[] };
  options: string[];
  format: string;
  output: string;
}

/**
 * The only use of fluent-ffmpeg. It builds the arguments but does not run them: its `run()` hands the child
 * our whole environment, and its capability check misreads FFmpeg 7.
 */
export function ffmpegArguments(conversion: Conversion): string[] {
  const { secondInput, videoCodec, sound, output } = conversion;
  const command: FfmpegCommand = fluent()
    .output(output === STANDARD_OUTPUT ? output : `file:${output}`)
    .format(conversion.format);
  for (const { input, inputOptions } of [conversion, ...(secondInput ? [secondInput] : [])]) {
    command.input(input);
    // Passed one by one, options are not split at spaces.
    if (inputOptions) command.inputOptions(...inputOptions);
  }
  command.outputOptions(...conversion.options);
  if (videoCodec) command.videoCodec(videoCodec);
  else command.noVideo();
  if (conversion.filters?.length) command.videoFilters(conversion.filters);
  if (sound) command.audioCodec(sound.codec);
  else command.noAudio();
  if (sound?.kilobits) command.audioBitrate(sound.kilobits);
  if (sound?.filters) command.audioFilters(sound.filters);
  return ['-hide_banner', '-nostdin', '-y', '-loglevel', 'error', ...command._getArguments().map(String)];
}

/** Keeps glibc from mapping and unmapping fresh memory for every frame. */
const REUSE_MEMORY = { MALLOC_MMAP_THRESHOLD_: String(16 << 20), MALLOC_TRIM_THRESHOLD_: String(64 << 20) };

/**
 * The time-out is multiplied by this while FFmpeg finishes a file, because moving the index rewrites the whole file.
 */
export const FINISH_TIMEOUT_FACTOR = 5;

export interface FfmpegOptions {
  ffmpeg: string;
  /** Milliseconds without progress after which FFmpeg counts as hung. */
  timeoutMs: number;
  signal: AbortSignal;
}

export function ffmpegOptions({ paths, record }: Config, signal: AbortSignal): FfmpegOptions {
  return { ffmpeg: paths.ffmpeg, timeoutMs: record.watchdog * 1000, signal };
}

/** Converts from file to file. `name` is the output as the owner knows it. */
export async function runFfmpeg(
  conversion: Conversion,
  { ffmpeg, timeoutMs, signal }: FfmpegOptions,
  name = conversion.output,
): Promise<ChildEnd> {
  const options = [...conversion.options, '-progress', 'pipe:3'];
  const child = startFfmpeg(ffmpeg, { ...conversion, options }, { channel: 3, signal });
  try {
    const hung = (): Error => encoderHung(timeoutMs * FINISH_TIMEOUT_FACTOR);
    while (await within(timeoutMs * FINISH_TIMEOUT_FACTOR, child.read(), hung));
    const end = await within(timeoutMs * FINISH_TIMEOUT_FACTOR, child.ended, hung);
    signal.throwIfAborted();
    if (!end.ok || ranOutOfSpace(end)) throw encoderFailed(end, name);
    return end;
  } finally {
    await child.kill();
  }
}

export function startFfmpeg(ffmpeg: string, conversion: Conversion, options: ChildOptions): Child {
  return startChild(locateFfmpeg(ffmpeg), ffmpegArguments(conversion), { ...options, env: REUSE_MEMORY });
}

export function locateFfmpeg(ffmpeg: string): string {
  const program = findProgram(ffmpeg);
  if (program) return program;
  throw new HostFailure(
    `FFmpeg was expected as "${ffmpeg}", but there is no such program. ` +
      'Install it (Debian package: ffmpeg) or set [paths] ffmpeg.',
  );
}

export function encoderFailed(end: ChildEnd, output: string, program = 'FFmpeg'): Failure {
  if (ranOutOfSpace(end)) return diskFull(dirname(output));
  return new HostFailure(
    `${program} failed to write ${output} (${end.how}; ${outputTail(end, 4)}). ` +
      (adviceIfKilled(end) ?? 'Check it with "dotscr doctor", and any extension that adds filters.'),
  );
}

export function encoderHung(timeoutMs: number, program = 'FFmpeg'): Failure {
  return new HostFailure(
    `${program} hung: it made no progress for ${timeoutMs / 1000} s and was stopped. ` +
      'Check it with "dotscr doctor", and whether the machine is short of memory.',
  );
}
