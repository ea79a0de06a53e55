import { type Child, ranOutOfSpace } from '../../system/child.js';
import { within } from '../../system/time.js';
import { encoderFailed, encoderHung, type FfmpegOptions, FINISH_TIMEOUT_FACTOR } from './ffmpeg.js';

interface Program {
  name: 'FFmpeg' | 'x264';
  child: Child;
  /** The output file's name, for error messages. */
  output: string;
  /** Receives the program's output. No more is read until the returned promise settles. */
  onData?(chunk: Buffer): Promise<void> | void;
}

/** Feeds an encoder's standard input, under a watchdog. */
export class Feed {
  /** Settles when the program's channel ends, with the error that ended it early, if any. */
  private readonly reading: Promise<{ error: unknown } | undefined>;

  constructor(
    private readonly program: Program,
    private readonly options: FfmpegOptions,
  ) {
    this.reading = this.read();
  }

  /** Returns once at most `queueBytes` wait to be written. Until then, the parts must not change. */
  async write(parts: Uint8Array[], queueBytes = 0): Promise<void> {
    const input = this.program.child.input!;
    for (const part of parts) input.write(part);
    if (input.writable && input.writableLength <= queueBytes) return;
    if (await this.withWatchdog(new Promise((settle) => input.write('', settle)))) throw await this.failure();
  }

  async finish(): Promise<void> {
    const { child } = this.program;
    child.input!.end();
    const [end, failed] = await this.withWatchdog(
      Promise.all([child.ended, this.reading]),
      FINISH_TIMEOUT_FACTOR,
    );
    if (failed || !end.ok || ranOutOfSpace(end)) throw await this.failure();
  }

  async kill(): Promise<void> {
    await this.program.child.kill();
    await this.reading;
  }

  private async read(): Promise<{ error: unknown } | undefined> {
    const { child, onData } = this.program;
    try {
      for (let chunk; onData && (chunk = await child.read());) await onData(chunk);
      return undefined;
    } catch (error) {
      await child.kill();
      return { error };
    }
  }

  private async failure(): Promise<unknown> {
    const { child, output, name } = this.program;
    const [end, failed] = await this.withWatchdog(Promise.all([child.ended, this.reading]));
    return failed ? failed.error : encoderFailed(end, output, name);
  }

  private async withWatchdog<T>(work: Promise<T>, times = 1): Promise<T> {
    const timeoutMs = this.options.timeoutMs * times;
    const result = await within(timeoutMs, work, () => encoderHung(timeoutMs, this.program.name));
    this.options.signal.throwIfAborted();
    return result;
  }
}
