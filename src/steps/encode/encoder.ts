import { rm } from 'node:fs/promises';
import { type Frame, FRAME_RATE, SAMPLE_RATE, type Sink } from '../../emulator/frame.js';
import { type Child, ranOutOfSpace } from '../../system/child.js';
import { within } from '../../system/time.js';
import type { Conversion } from './arguments.js';
import { Canvas, type Size } from './canvas.js';
import {
  CLOSING,
  ffmpegFailed,
  ffmpegHung,
  type FfmpegOptions,
  locateFfmpeg,
  startFfmpeg,
} from './ffmpeg.js';
import { nutFrameHeader, nutHeader, SOUND, VIDEO } from './nut.js';
import type { Painter } from './painters.js';
import type { SparseCoder } from './sparse/coder.js';

/** Some players and sites stumble over longer frames, so a still picture is repeated this often. */
const LONGEST_FRAME = FRAME_RATE / 2;

/**
 * A frame bears the time at which its scan ended, rounded up, and so is a frame and a half late on average.
 * The sound waits as long.
 */
export const SOUND_DELAY = Math.round((1.5 * SAMPLE_RATE) / FRAME_RATE);

/** Writes are gathered up to this size, since each costs two trips through the event loop. */
const BATCH = 1 << 16;

const FROM_PIPE = {
  input: 'pipe:0',
  inputOptions: ['-f', 'nut', '-probesize', '32', '-analyzeduration', '0'],
};

/** A kind of file to make from a recording. */
export interface Target {
  output: string;
  sound: boolean;
  painter(canvas: Size): Painter;
  /** Without a coder, FFmpeg gets the painter's raw frames. */
  coder?(painter: Painter, canvas: Size): SparseCoder;
  /** In sixtieths of a second, if not the usual. */
  longestFrame?: number;
  conversion: Omit<Conversion, 'input' | 'output'>;
}

interface Running {
  child: Child;
  canvas: Canvas;
  painter: Painter;
  coder: SparseCoder | undefined;
}

/** Feeds a running FFmpeg, which starts at the first frame. */
export class Encoder implements Sink {
  private running: Running | undefined;
  private lastFrame = 0;
  private samples = 0;
  private delayed = Buffer.alloc(SOUND_DELAY * 4);
  private batch: Uint8Array[] = [];
  private batchBytes = 0;

  constructor(
    private readonly target: Target,
    private readonly options: FfmpegOptions,
  ) {
    locateFfmpeg(options.ffmpeg);
  }

  async frame(frame: Frame): Promise<void> {
    const { canvas, painter, coder } = this.running ?? (await this.start(frame));
    const number = Math.round(frame.time * FRAME_RATE);
    await this.holdUntil(number);
    const picture = canvas.fit(frame);
    painter.paint(picture);
    coder?.note(picture);
    await this.writeFrame(number);
  }

  async sound(samples: Buffer): Promise<void> {
    if (!this.target.sound) return;
    const queue = Buffer.concat([this.delayed, samples]);
    this.delayed = queue.subarray(samples.length);
    await this.write(nutFrameHeader(SOUND, this.samples, samples.length), queue.subarray(0, samples.length));
    this.samples += samples.length / 4;
  }

  tick(time: number): Promise<void> {
    return this.holdUntil(Math.floor(time * FRAME_RATE));
  }

  /** Completes the file, and gives the size of its picture. */
  async finish(seconds: number): Promise<Size> {
    const { child, painter } = this.running!;
    // MP4 takes a frame's length from the next frame's time, so one has to stand in the last place.
    const last = Math.ceil(seconds * FRAME_RATE - 1e-6) - 1;
    await this.holdUntil(last);
    if (this.lastFrame < last) await this.writeFrame(last);
    await this.flush();
    child.input!.end();
    const timeoutMs = this.options.timeoutMs * CLOSING;
    const end = await within(timeoutMs, child.ended, () => ffmpegHung(timeoutMs));
    this.options.signal.throwIfAborted();
    if (!end.ok || ranOutOfSpace(end)) throw ffmpegFailed(end, this.target.output);
    return { width: painter.width, height: painter.height };
  }

  /** Stops FFmpeg and removes what it wrote. */
  async discard(): Promise<void> {
    if (!this.running) return;
    await this.running.child.kill();
    await rm(this.target.output, { force: true }).catch(() => {});
  }

  private async start(first: Frame): Promise<Running> {
    const { output, sound } = this.target;
    const canvas = new Canvas(first);
    const painter = this.target.painter(canvas);
    const coder = this.target.coder?.(painter, canvas);
    const conversion = { ...FROM_PIPE, ...this.target.conversion, output };
    const child = startFfmpeg(this.options.ffmpeg, conversion, { input: true, signal: this.options.signal });
    this.running = { child, canvas, painter, coder };
    const fourcc = coder?.fourcc ?? painter.fourcc;
    await this.write(nutHeader({ ...painter, fourcc, parameters: coder?.parameters, sound }));
    return this.running;
  }

  private async holdUntil(number: number): Promise<void> {
    const longest = this.target.longestFrame ?? LONGEST_FRAME;
    while (number - this.lastFrame > longest) await this.writeFrame(this.lastFrame + longest);
  }

  private writeFrame(number: number): Promise<void> {
    const { painter, coder } = this.running!;
    const { bytes, key } = coder?.code(number) ?? { bytes: painter.bytes, key: true };
    this.lastFrame = number;
    return this.write(nutFrameHeader(VIDEO, number, bytes.length, key), bytes);
  }

  /** Once it resolves, `data` may change again. */
  private async write(header: Buffer, data: Uint8Array = new Uint8Array()): Promise<void> {
    this.batchBytes += header.length + data.length;
    const full = this.batchBytes >= BATCH;
    this.batch.push(header, full ? data : Buffer.from(data));
    if (full) await this.flush();
  }

  private async flush(): Promise<void> {
    const parts = this.batch.splice(0);
    this.batchBytes = 0;
    const { child } = this.running!;
    const { timeoutMs, signal } = this.options;
    const input = child.input!;
    const written = new Promise<Error | null | undefined>((settle) => {
      input.cork();
      for (const part of parts) input.write(part);
      input.write('', settle);
      input.uncork();
    });
    if (!(await within(timeoutMs, written, () => ffmpegHung(timeoutMs)))) return;
    const end = await within(timeoutMs, child.ended, () => ffmpegHung(timeoutMs));
    signal.throwIfAborted();
    throw ffmpegFailed(end, this.target.output);
  }
}
