import { rename } from 'node:fs/promises';
import type { Frame, Sink } from '../../emulator/frame.js';
import { flush, replaceBy } from '../../system/replace-file.js';
import { draftRemovedWith } from '../../system/scratch.js';
import { Encoder } from './encoder.js';
import { type Conversion, type FfmpegOptions, runFfmpeg } from './ffmpeg.js';
import { NutWriter } from './nut-writer.js';
import { losslessPainter } from './painters.js';
import { SoundDelay } from './sound-delay.js';

/** Writes the exact colours and samples, at the screen's own size, in Matroska. */
export class LosslessEncoder implements Sink {
  private readonly output: string;
  /** FFmpeg writes under a temporary name, so that a failure leaves an existing file alone. */
  private readonly conversion: Omit<Conversion, 'input'>;
  private readonly encoder: Encoder;
  private writer: NutWriter | undefined;
  private readonly delay = new SoundDelay();

  constructor(
    { output, sound, scratch }: { output: string; sound: boolean; scratch: string },
    private readonly options: FfmpegOptions,
  ) {
    this.output = output;
    this.conversion = {
      videoCodec: 'libx264rgb',
      sound: sound ? { codec: 'flac' } : undefined,
      options: ['-fps_mode', 'passthrough', '-preset', 'ultrafast', '-qp', '0', '-threads', '1'],
      format: 'matroska',
      output: draftRemovedWith(scratch, output),
    };
    this.encoder = new Encoder({
      painter: losslessPainter,
      open: (painter) => (this.writer = new NutWriter(painter, this.conversion, options)),
    });
  }

  frame(frame: Frame): Promise<void> {
    return this.encoder.frame(frame);
  }

  async sound(samples: Buffer): Promise<void> {
    if (this.conversion.sound) await this.writer!.sound(this.delay.shift(samples));
  }

  tick(time: number): Promise<void> {
    return this.encoder.tick(time);
  }

  /**
   * Completes the file. `seconds` is the length that was recorded. If `kept` is set, the file is cut to that many
   * seconds.
   */
  async finish(seconds: number, kept: number | undefined): Promise<void> {
    await this.encoder.finish(seconds);
    const draft = this.conversion.output;
    if (kept === undefined) return flush(draft).then(() => rename(draft, this.output));
    // Matroska rounds times to milliseconds, so the cut falls between two frames.
    const start = { input: `file:${draft}`, videoCodec: 'copy', options: ['-t', (kept - 0.002).toFixed(6)] };
    await replaceBy(this.output, async (output) => {
      await runFfmpeg({ ...this.conversion, ...start, output }, this.options, this.output);
      await flush(output);
    });
    await this.discard();
  }

  discard(): Promise<void> {
    return this.encoder.discard();
  }
}
