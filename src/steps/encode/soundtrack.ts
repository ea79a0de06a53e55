import { appendFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { orDiskFull } from '../../system/errors.js';
import type { Conversion, FfmpegOptions } from './ffmpeg.js';
import { normalisedSound } from './loudness.js';
import { SOUND_KILOBITS } from './size.js';
import { SoundDelay } from './sound-delay.js';

/**
 * Keeps a clip's samples in a file until the clip ends. They are not encoded as they arrive, because the volume
 * depends on all of them, and because an FFmpeg beside the emulator would add 57 MB to the peak of memory.
 */
export class Soundtrack {
  private readonly delay = new SoundDelay();
  private hasSound = false;

  constructor(
    private readonly file: string,
    private readonly options: FfmpegOptions,
  ) {}

  add(samples: Buffer): void {
    this.hasSound ||= !samples.equals(Buffer.alloc(samples.length));
    orDiskFull(dirname(this.file), () => appendFileSync(this.file, this.delay.shift(samples)));
  }

  /** Returns FFmpeg's options for adding the first `seconds` to the video. They are empty for silence. */
  async finish(seconds: number): Promise<Pick<Conversion, 'secondInput' | 'sound'>> {
    const inputOptions = `-f s16le -ar ${SAMPLE_RATE} -ch_layout stereo -t ${seconds.toFixed(6)}`.split(' ');
    const secondInput = { input: `file:${this.file}`, inputOptions };
    const sound = this.hasSound && (await normalisedSound(secondInput, SOUND_KILOBITS, this.options));
    return sound ? { secondInput, sound } : {};
  }

  discard(): Promise<void> {
    return rm(this.file, { force: true });
  }
}
