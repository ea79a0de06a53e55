import { dirname } from 'node:path';
import type { Frame, Sink } from '../../emulator/frame.js';
import type { Size } from './canvas.js';
import { Encoder } from './encoder.js';
import type { FfmpegOptions } from './ffmpeg.js';
import { type Mp4Settings, sparseTarget, suitsSparseCoder, x264Target } from './mp4.js';
import { Soundtrack } from './soundtrack.js';
import { TooBusy } from './sparse/coder.js';
import { Spool } from './spool.js';

/**
 * Makes the MP4. Nobody knows beforehand how busy a saver will be, so a clip starts on the sparse coder and is
 * also spooled. If it proves too busy, x264 does it again from the spool and carries on.
 */
export class ClipEncoder implements Sink {
  private encoder: Encoder;
  /** Null once x264 has the clip. */
  private spool: Spool | null;
  private readonly soundtrack: Soundtrack | null;

  constructor(
    private readonly settings: Mp4Settings,
    private readonly options: FfmpegOptions,
  ) {
    const sparse = suitsSparseCoder(settings);
    this.encoder = new Encoder(sparse ? sparseTarget(settings) : x264Target(settings), options);
    this.spool = sparse ? new Spool(dirname(settings.output)) : null;
    this.soundtrack = settings.sound ? new Soundtrack(settings.output) : null;
  }

  get name(): 'sparse' | 'x264' {
    return this.spool ? 'sparse' : 'x264';
  }

  async frame(frame: Frame, message: Buffer): Promise<void> {
    await this.spool?.frame(frame, message);
    await this.encoder.frame(frame).catch(this.handOver);
  }

  async sound(samples: Buffer): Promise<void> {
    this.soundtrack?.add(samples);
  }

  async tick(time: number): Promise<void> {
    await this.spool?.tick(time);
    await this.encoder.tick(time).catch(this.handOver);
  }

  async finish(seconds: number): Promise<Size> {
    const size =
      (await this.encoder.finish(seconds).catch(this.handOver)) ?? (await this.encoder.finish(seconds));
    this.spool?.close();
    await this.soundtrack?.finish(seconds, this.options);
    return size;
  }

  async discard(): Promise<void> {
    this.spool?.close();
    await this.encoder.discard();
    await this.soundtrack?.discard();
  }

  private readonly handOver = async (error: unknown): Promise<undefined> => {
    const { spool } = this;
    if (!spool || !(error instanceof TooBusy)) throw error;
    await this.encoder.discard();
    this.encoder = new Encoder(x264Target(this.settings), this.options);
    await spool.play(this.encoder);
    spool.close();
    this.spool = null;
  };
}
