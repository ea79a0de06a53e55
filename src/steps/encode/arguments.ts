import fluent, { type FfmpegCommand } from 'fluent-ffmpeg';

/** One output of FFmpeg from one input. */
export interface Conversion {
  input: string;
  inputOptions?: string[];
  filters: string[];
  videoCodec: string;
  /** Without it the output is silent. */
  sound?: { codec: string; kilobits?: number };
  options: string[];
  format: string;
  output: string;
}

/**
 * The only use of fluent-ffmpeg. It builds the arguments but does not run them: its `run()` hands the child
 * our whole environment, and its capability check misreads FFmpeg 7.
 */
export function ffmpegArguments(conversion: Conversion): string[] {
  const command: FfmpegCommand = fluent(conversion.input).output(`file:${conversion.output}`);
  command.videoCodec(conversion.videoCodec).format(conversion.format);
  // Passed one by one, options are not split at spaces.
  if (conversion.inputOptions) command.inputOptions(...conversion.inputOptions);
  command.outputOptions(...conversion.options);
  if (conversion.filters.length > 0) command.videoFilters(conversion.filters);
  if (!conversion.sound) command.noAudio();
  else command.audioCodec(conversion.sound.codec);
  if (conversion.sound?.kilobits) command.audioBitrate(conversion.sound.kilobits);
  return ['-hide_banner', '-nostdin', '-loglevel', 'error', ...command._getArguments().map(String)];
}
