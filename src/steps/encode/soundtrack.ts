import { appendFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { orDiskFull } from '../../system/errors.js';
import { SOUND_DELAY } from './encoder.js';
import type { FfmpegOptions } from './ffmpeg.js';
import { normalisedSound, type Sound } from './loudness.js';

/** What X asks for at least. */
export const SOUND_KILOBITS = 128;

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
  async finish(seconds: number, ffmpeg: FfmpegOptions): Promise<Sound | undefined> {
    const inputOptions = `-f s16le -ar ${SAMPLE_RATE} -ch_layout stereo -t ${seconds.toFixed(6)}`.split(' ');
    const from = { input: `file:${this.file}`, inputOptions };
    const sound = this.hasSound && (await normalisedSound(from, SOUND_KILOBITS, ffmpeg));
    return sound ? { ...sound, from } : undefined;
  }

  discard(): Promise<void> {
    return rm(this.file, { force: true });
  }
}
