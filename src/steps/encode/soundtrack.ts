import { appendFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { devNull } from 'node:os';
import { dirname } from 'node:path';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { HostFailure, orDiskFull } from '../../system/errors.js';
import { SOUND_DELAY } from './encoder.js';
import { type Conversion, type FfmpegInput, type FfmpegOptions, runFfmpeg } from './ffmpeg.js';
import { SOUND_KILOBITS } from './size.js';

/** In LUFS. The limit is -16, and coding the sound may add a little. */
const MAX_LOUDNESS = -17;
/** In dBFS. AAC overshoots the edges of a square wave by up to 3 dB. */
const MAX_PEAK = -4;
/** EBU R 128 calls anything under this silence. */
const SILENCE = -70;

export type Sound = NonNullable<Conversion['sound']>;

/** How to code an input's sound: turned down if it is too loud, never up, and not at all if it is silent. */
export async function normalisedSound(
  source: FfmpegInput,
  kilobits: number,
  ffmpeg: FfmpegOptions,
): Promise<Sound | undefined> {
  const sound = { codec: 'pcm_f32le', filters: ['ebur128=peak=sample:framelog=verbose'] };
  const options = ['-loglevel', 'info', '-nostats'];
  const conversion = { ...source, sound, options, format: 'null', output: devNull };
  const { output } = await runFfmpeg(conversion, ffmpeg);
  const summary = /.*\bI: +(\S+) LUFS.*Peak: +(\S+) dBFS/s.exec(output);
  if (!summary) throw new HostFailure('FFmpeg did not measure the sound. Check it with "dotscr doctor".');
  const [loudness, peak] = [Number(summary[1]), Number(summary[2])];
  if (!(loudness > SILENCE)) return undefined;
  const gain = Math.min(0, MAX_LOUDNESS - loudness, MAX_PEAK - peak);
  return { codec: 'aac', kilobits, filters: [`volume=${gain.toFixed(1)}dB`] };
}

/** Keeps a clip's samples in a file until its end, when it is known how loud they are. */
export class Soundtrack {
  private delay: Buffer[] = [Buffer.alloc(SOUND_DELAY * 4)];
  private hasSound = false;

  constructor(private readonly file: string) {}

  add(samples: Buffer): void {
    this.hasSound ||= samples.some(Boolean);
    const bytes = Buffer.concat([...this.delay.splice(0), samples]);
    orDiskFull(dirname(this.file), () => appendFileSync(this.file, bytes));
  }

  /** How FFmpeg should read and encode the first `seconds`, unless they are silent. */
  async finish(seconds: number, ffmpeg: FfmpegOptions): Promise<Pick<Conversion, 'secondInput' | 'sound'>> {
    const inputOptions = `-f s16le -ar ${SAMPLE_RATE} -ch_layout stereo -t ${seconds.toFixed(6)}`.split(' ');
    const secondInput = { input: `file:${this.file}`, inputOptions };
    const sound = this.hasSound && (await normalisedSound(secondInput, SOUND_KILOBITS, ffmpeg));
    return sound ? { secondInput, sound } : {};
  }

  discard(): Promise<void> {
    return rm(this.file, { force: true });
  }
}
