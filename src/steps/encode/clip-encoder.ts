import { rm } from 'node:fs/promises';
import type { Frame, Sink } from '../../emulator/frame.js';
import type { Size } from './canvas.js';
import { Encoder } from './encoder.js';
import { BT709, FAST_START, type FfmpegOptions, FRAME_TIMES, runFfmpeg } from './ffmpeg.js';
import { Soundtrack } from './soundtrack.js';
import { directTarget, filteredTarget } from './x264.js';

export interface ClipSettings {
  output: string;
  constantRate: boolean;
  filters: string[];
  /** Our program that feeds x264, if there is one. */
  x264: string | undefined;
}

/** Makes the MP4. x264 encodes the picture as it comes, and at the end FFmpeg joins it with the sound. */
export class ClipEncoder implements Sink {
  private readonly output: string;
  /** The file that has the picture alone. */
  private readonly picture: string;
  private readonly encoder: Encoder;
  private readonly soundtrack: Soundtrack;

  constructor(
    { output, constantRate, filters, x264 }: ClipSettings,
    private readonly options: FfmpegOptions,
  ) {
    this.output = output;
    this.picture = `${output}.picture`;
    const target =
      x264 && filters.length === 0 ? directTarget(x264, this.picture) : filteredTarget(filters, this.picture);
    this.encoder = new Encoder({ ...target, constantRate }, options);
    this.soundtrack = new Soundtrack(`${output}.sound`);
  }

  frame(frame: Frame): Promise<void> {
    return this.encoder.frame(frame);
  }

  sound(samples: Buffer): void {
    this.soundtrack.add(samples);
  }

  tick(time: number): Promise<void> {
    return this.encoder.tick(time);
  }

  async finish(seconds: number): Promise<Size> {
    const size = await this.encoder.finish(seconds);
    const sound = await this.soundtrack.finish(seconds, this.options);
    // The fast coder is as good as the default at this bitrate, by FFmpeg's manual, in a fraction of the time.
    const options = [...FRAME_TIMES, ...BT709, ...FAST_START, '-aac_coder', 'fast'];
    const picture = { input: `file:${this.picture}`, videoCodec: 'copy' };
    await runFfmpeg({ ...picture, sound, options, format: 'mp4', output: this.output }, this.options);
    await this.removeParts();
    return size;
  }

  async discard(): Promise<void> {
    await this.removeParts();
    await rm(this.output, { force: true });
  }

  private async removeParts(): Promise<void> {
    await this.encoder.discard();
    await this.soundtrack.discard();
  }
}
