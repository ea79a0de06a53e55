import { appendFileSync, createReadStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { orDiskFull } from '../../system/errors.js';
import { Feed } from './feed.js';
import { type Conversion, FAST_AAC, type FfmpegOptions, startFfmpeg } from './ffmpeg.js';
import { aacWith, gainFor, METER } from './loudness.js';
import { SOUND_KILOBITS } from './size.js';
import { SoundDelay } from './sound-delay.js';

const RAW = `-f s16le -ar ${SAMPLE_RATE} -ch_layout stereo -probesize 32`.split(' ');
const QUEUE_BYTES = 1 << 20;

/**
 * Measures and encodes a clip's sound as it arrives. Most savers need no change of volume, so their sound is ready
 * when the clip ends. If the volume or the length must change, the sound is encoded again from a file of its samples.
 */
export class Soundtrack {
  private readonly delay = new SoundDelay();
  private readonly coded: string;
  /** The sound's encoder. It is started when the first sample that is not zero arrives. */
  private feed: Feed | undefined;

  constructor(
    private readonly raw: string,
    private readonly options: FfmpegOptions,
  ) {
    this.coded = `${raw}.m4a`;
  }

  async add(samples: Buffer): Promise<void> {
    const delayed = this.delay.shift(samples);
    orDiskFull(dirname(this.raw), () => appendFileSync(this.raw, delayed));
    if (this.feed) return this.feed.write([delayed], QUEUE_BYTES);
    if (delayed.equals(Buffer.alloc(delayed.length))) return;
    this.feed = this.start();
    for await (const chunk of createReadStream(this.raw))
      await this.feed.write([chunk as Buffer], QUEUE_BYTES);
  }

  /**
   * Returns FFmpeg's options for adding the sound to the video, which are empty for silence. If `kept` is set, the
   * sound is cut to that many seconds.
   */
  async finish(kept: number | undefined): Promise<Pick<Conversion, 'secondInput' | 'sound'>> {
    const gain = this.feed && gainFor(await this.feed.finish());
    if (gain === undefined) return {};
    if (gain === 0 && kept === undefined)
      return { secondInput: { input: `file:${this.coded}` }, sound: { codec: 'copy' } };
    const inputOptions = [...RAW, ...(kept === undefined ? [] : ['-t', kept.toFixed(6)])];
    return { secondInput: { input: `file:${this.raw}`, inputOptions }, sound: aacWith(gain, SOUND_KILOBITS) };
  }

  async discard(): Promise<void> {
    await this.feed?.kill();
    for (const file of [this.raw, this.coded]) await rm(file, { force: true });
  }

  private start(): Feed {
    const { ffmpeg, signal } = this.options;
    const conversion = {
      input: 'pipe:0',
      inputOptions: RAW,
      sound: { codec: 'aac', kilobits: SOUND_KILOBITS, filters: METER.filters },
      options: [...METER.options, ...FAST_AAC],
      format: 'mp4',
      output: this.coded,
    };
    const child = startFfmpeg(ffmpeg, conversion, { input: true, signal });
    return new Feed({ name: 'FFmpeg', child, output: this.coded }, this.options);
  }
}
