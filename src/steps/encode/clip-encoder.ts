import { dirname } from 'node:path';
import type { Frame, Sink } from '../../emulator/frame.js';
import type { Size } from './canvas.js';
import { Encoder, type EncoderOptions } from './encoder.js';
import { type Mp4Settings, sparseTarget, suitsSparseCoder, x264Target } from './mp4.js';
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

  constructor(
    private readonly settings: Mp4Settings,
    private readonly options: EncoderOptions,
  ) {
    const sparse = suitsSparseCoder(settings);
    this.encoder = new Encoder(sparse ? sparseTarget(settings) : x264Target(settings), options);
    this.spool = sparse ? new Spool(dirname(settings.output)) : null;
  }

  get name(): 'sparse' | 'x264' {
    return this.spool ? 'sparse' : 'x264';
  }

  frame(frame: Frame, message: Buffer): Promise<void> {
    this.spool?.frame(message);
    return this.encoder.frame(frame).catch(this.handOver);
  }

  sound(samples: Buffer): Promise<void> {
    this.spool?.sound(samples);
    return this.encoder.sound(samples);
  }

  tick(time: number): Promise<void> {
    this.spool?.tick(time);
    return this.encoder.tick(time).catch(this.handOver);
  }

  async finish(seconds: number): Promise<Size> {
    const size = await this.encoder.finish(seconds).catch(this.handOver);
    this.spool?.close();
    return size ?? this.encoder.finish(seconds);
  }

  discard(): Promise<void> {
    this.spool?.close();
    return this.encoder.discard();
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
