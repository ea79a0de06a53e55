import { appendFileSync } from 'node:fs';
import { rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { SOUND_DELAY } from './encoder.js';
import { type FfmpegOptions, runFfmpeg } from './ffmpeg.js';
import { levelledSound } from './loudness.js';
import { FAST_START } from './mp4.js';
import { orDiskFull } from './spool.js';

const SOUND_KILOBITS = 192;
const SECOND = 4 * SAMPLE_RATE;

/** Keeps a clip's samples until its end, when it is known how loud they are, and then adds them to the picture. */
export class Soundtrack {
  private readonly file: string;
  private pending: Buffer[] = [Buffer.alloc(SOUND_DELAY * 4)];
  private pendingBytes = 0;
  private heard = false;

  constructor(private readonly video: string) {
    this.file = `${video}.pcm`;
  }

  add(samples: Buffer): void {
    this.heard ||= samples.some(Boolean);
    this.pending.push(Buffer.from(samples));
    this.pendingBytes += samples.length;
    if (this.pendingBytes >= SECOND) this.flush();
  }

  /** Call it once the video is whole. A silent one is left as it is. */
  async finish(seconds: number, ffmpeg: FfmpegOptions): Promise<void> {
    this.flush();
    const inputOptions = `-f s16le -ar ${SAMPLE_RATE} -ch_layout stereo -t ${seconds.toFixed(6)}`.split(' ');
    const from = { input: `file:${this.file}`, inputOptions };
    const sound = this.heard && (await levelledSound(from, SOUND_KILOBITS, ffmpeg));
    // At this bitrate FFmpeg's manual rates the fast coder above the default, which takes several times as long.
    const options = ['-aac_coder', 'fast', ...FAST_START];
    const picture = { input: `file:${this.video}`, filters: [], videoCodec: 'copy', options, format: 'mp4' };
    if (sound) {
      const output = `${this.video}.draft`;
      await runFfmpeg({ ...picture, sound: { ...sound, from }, output }, ffmpeg, this.video);
      await rename(output, this.video);
    }
    await this.discard();
  }

  async discard(): Promise<void> {
    for (const file of [this.file, `${this.video}.draft`]) await rm(file, { force: true });
  }

  private flush(): void {
    orDiskFull(dirname(this.file), () => appendFileSync(this.file, Buffer.concat(this.pending.splice(0))));
    this.pendingBytes = 0;
  }
}
