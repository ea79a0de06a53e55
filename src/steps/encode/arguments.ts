import fluent, { type FfmpegCommand } from 'fluent-ffmpeg';
import { FRAME_RATE } from '../../emulator/frame.js';

export const BT709 = '-colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv'.split(' ');
export const FAST_START = ['-movflags', '+faststart'];
/** For a variable rate with frames in order. FFmpeg would guess the decoding times and the last frame's length. */
export const FRAME_TIMES =
  `-video_track_timescale ${FRAME_RATE} -bsf:v setts=pts=PTS:dts=PTS:duration=1`.split(' ');

export interface FfmpegInput {
  input: string;
  inputOptions?: string[];
}

/** One output of FFmpeg. */
export interface Conversion extends FfmpegInput {
  filters: string[];
  /** Without it the output has no picture. */
  videoCodec?: string;
  /** Without it the output is silent. `from` is for an input that has no sound of its own. */
  sound?: { codec: string; kilobits?: number; filters?: string[]; from?: FfmpegInput };
  options: string[];
  format: string;
  output: string;
}

/**
 * The only use of fluent-ffmpeg. It builds the arguments but does not run them: its `run()` hands the child
 * our whole environment, and its capability check misreads FFmpeg 7.
 */
export function ffmpegArguments(conversion: Conversion): string[] {
  const { videoCodec, sound } = conversion;
  const command: FfmpegCommand = fluent().output(`file:${conversion.output}`).format(conversion.format);
  for (const { input, inputOptions } of [conversion, ...(sound?.from ? [sound.from] : [])]) {
    command.input(input);
    // Passed one by one, options are not split at spaces.
    if (inputOptions) command.inputOptions(...inputOptions);
  }
  command.outputOptions(...conversion.options);
  if (videoCodec) command.videoCodec(videoCodec);
  else command.noVideo();
  if (conversion.filters.length > 0) command.videoFilters(conversion.filters);
  if (sound) command.audioCodec(sound.codec);
  else command.noAudio();
  if (sound?.kilobits) command.audioBitrate(sound.kilobits);
  if (sound?.filters) command.audioFilters(sound.filters);
  return ['-hide_banner', '-nostdin', '-y', '-loglevel', 'error', ...command._getArguments().map(String)];
}
