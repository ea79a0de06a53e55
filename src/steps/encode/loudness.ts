import { devNull } from 'node:os';
import type { ChildEnd } from '../../system/child.js';
import { HostFailure } from '../../system/errors.js';
import { type Conversion, type FfmpegInput, type FfmpegOptions, runFfmpeg } from './ffmpeg.js';

/** In LUFS. The limit is -16, and coding the sound may add a little. */
const MAX_LOUDNESS = -17;
/** In dBFS. AAC overshoots the edges of a square wave by up to 3 dB. */
const MAX_PEAK = -4;
/** In LUFS. EBU R 128 treats anything quieter as silence. */
const SILENCE = -70;

/** With this filter and these options, FFmpeg prints what `gainFor` reads. The sound passes unchanged. */
export const METER = {
  filters: ['ebur128=peak=sample:framelog=verbose'],
  options: ['-loglevel', 'info', '-nostats'],
};

export type Sound = NonNullable<Conversion['sound']>;

/** The gain in dB, which is negative if the sound is too loud, and otherwise 0. Returns `undefined` for silence. */
export function gainFor({ output }: ChildEnd): number | undefined {
  const summary = /.*\bI: +(\S+) LUFS.*Peak: +(\S+) dBFS/s.exec(output);
  if (!summary) throw new HostFailure('FFmpeg did not measure the sound. Check it with "dotscr doctor".');
  const [loudness, peak] = [Number(summary[1]), Number(summary[2])];
  return loudness > SILENCE ? Math.min(0, MAX_LOUDNESS - loudness, MAX_PEAK - peak) : undefined;
}

export function aacWith(gain: number, kilobits: number): Sound {
  return { codec: 'aac', kilobits, filters: [`volume=${gain.toFixed(1)}dB`] };
}

/** Measures an input's loudness, and returns the settings for encoding its sound, or `undefined` if it is silent. */
export async function normalisedSound(
  source: FfmpegInput,
  kilobits: number,
  ffmpeg: FfmpegOptions,
): Promise<Sound | undefined> {
  const sound = { codec: 'pcm_f32le', filters: METER.filters };
  const gain = gainFor(
    await runFfmpeg({ ...source, sound, options: METER.options, format: 'null', output: devNull }, ffmpeg),
  );
  return gain === undefined ? undefined : aacWith(gain, kilobits);
}
