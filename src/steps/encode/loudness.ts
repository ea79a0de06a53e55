import { devNull } from 'node:os';
import { HostFailure } from '../../system/errors.js';
import { type Conversion, type FfmpegInput, type FfmpegOptions, runFfmpeg } from './ffmpeg.js';

/** In LUFS. The limit is -16, and coding the sound may add a little. */
const MAX_LOUDNESS = -17;
/** In dBFS. AAC overshoots the edges of a square wave by up to 3 dB. */
const MAX_PEAK = -4;
/** In LUFS. EBU R 128 treats anything quieter as silence. */
const SILENCE = -70;

export type Sound = NonNullable<Conversion['sound']>;

/**
 * Measures an input's loudness, and returns the settings for encoding its sound, or `undefined` if it is silent. Loud
 * sound is turned down, and quiet sound is never turned up.
 */
export async function normalisedSound(
  source: FfmpegInput,
  kilobits: number,
  ffmpeg: FfmpegOptions,
): Promise<Sound | undefined> {
  const sound = { codec: 'pcm_f32le', filters: ['ebur128=peak=sample:framelog=verbose'] };
  const options = ['-loglevel', 'info', '-nostats'];
  const { output } = await runFfmpeg({ ...source, sound, options, format: 'null', output: devNull }, ffmpeg);
  const summary = /.*\bI: +(\S+) LUFS.*Peak: +(\S+) dBFS/s.exec(output);
  if (!summary) throw new HostFailure('FFmpeg did not measure the sound. Check it with "dotscr doctor".');
  const [loudness, peak] = [Number(summary[1]), Number(summary[2])];
  if (!(loudness > SILENCE)) return undefined;
  const gain = Math.min(0, MAX_LOUDNESS - loudness, MAX_PEAK - peak);
  return { codec: 'aac', kilobits, filters: [`volume=${gain.toFixed(1)}dB`] };
}
