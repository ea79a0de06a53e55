import { dirname } from 'node:path';
import type { Frame } from '../../emulator/frame.js';
import type { Sink } from '../record/record.js';
import { Tape } from './spool.js';
import type { Size } from './canvas.js';
import { Encoder, type EncoderOptions } from './encoder.js';
import { type Mp4Settings, sparseTarget, suitsSparseCoder, x264Target } from './mp4.js';
import { TooBusy } from './sparse/coder.js';

/**
 * Makes the MP4. Nobody knows beforehand how busy a saver will be, so a clip starts on the sparse coder and is
 * also taped. If it proves too busy, x264 does it again from the tape and carries on.
 */
export class ClipEncoder implements Sink {
  private encoder: Encoder;
  /** Null once x264 has the clip. */
  private tape: Tape | null;

  constructor(
    private readonly settings: Mp4Settings,
    private readonly options: EncoderOptions,
  ) {
    const sparse = suitsSparseCoder(settings);
    this.encoder = new Encoder(sparse ? sparseTarget(settings) : x264Target(settings), options);
    this.tape = sparse ? new Tape(dirname(settings.output)) : null;
  }

  get name(): 'sparse' | 'x264' {
    return this.tape ? 'sparse' : 'x264';
  }

  frame(frame: Frame, message: Buffer): Promise<void> {
    this.tape?.frame(message);
    return this.encoder.frame(frame).catch(this.handOver);
  }

  sound(samples: Buffer): Promise<void> {
    this.tape?.sound(samples);
    return this.encoder.sound(samples);
  }

  tick(time: number): Promise<void> {
    this.tape?.tick(time);
    return this.encoder.tick(time).catch(this.handOver);
  }

  async finish(seconds: number): Promise<Size> {
    const size = await this.encoder.finish(seconds).catch(this.handOver);
    this.tape?.close();
    return size ?? this.encoder.finish(seconds);
  }

  discard(): Promise<void> {
    this.tape?.close();
    return this.encoder.discard();
  }

  private readonly handOver = async (error: unknown): Promise<undefined> => {
    const { tape } = this;
    if (!tape || !(error instanceof TooBusy)) throw error;
    await this.encoder.discard();
    this.encoder = new Encoder(x264Target(this.settings), this.options);
    await tape.play(this.encoder);
    tape.close();
    this.tape = null;
  };
}
