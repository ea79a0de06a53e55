import { rm } from 'node:fs/promises';
import { type Frame, FRAME_RATE, SAMPLE_RATE, type Sink } from '../../emulator/frame.js';
import { type Child, ranOutOfSpace } from '../../system/child.js';
import { within } from '../../system/time.js';
import { Canvas, type Size } from './canvas.js';
import {
  type Conversion,
  encoderFailed,
  encoderHung,
  type FfmpegOptions,
  FINISH_TIMEOUT_FACTOR,
  startFfmpeg,
} from './ffmpeg.js';
import { nutFrameHeader, nutHeader, SOUND, VIDEO } from './nut.js';
import type { Painter } from './painters.js';

/** Some players and sites mishandle longer frames, so a still picture is repeated this often. */
const MAX_FRAME_LENGTH = FRAME_RATE / 2;

/**
 * A frame has the time at which its scan ended, rounded up, and so is a frame and a half late on average.
 * The sound is delayed as much.
 */
export const SOUND_DELAY = Math.round((1.5 * SAMPLE_RATE) / FRAME_RATE);

const NO_CHANGE = new Uint16Array();

/** A program that makes a file of a recording, and how to feed it. */
export interface Target {
  name: 'FFmpeg' | 'x264';
  output: string;
  /** It takes sound too, in NUT. */
  sound?: boolean;
  /** A frame for every sixtieth of a second, changed or not. */
  constantRate?: boolean;
  painter(canvas: Size): Painter;
  start(painter: Painter, options: FfmpegOptions): Child;
  /** What to write for a frame that differs from the one before in `spans`. */
  pack(painter: Painter, number: number, spans: Uint16Array): Uint8Array[];
  /** How much may wait to be written. It is 0 if `pack` gives the painter's own bytes, which change. */
  queueBytes: number;
}

/** FFmpeg, which gets whole raw frames. */
export function ffmpegTarget(painter: Target['painter'], conversion: Omit<Conversion, 'input'>): Target {
  const sound = conversion.sound !== undefined;
  const inputOptions = ['-f', 'nut', '-probesize', '32', '-analyzeduration', '0'];
  return {
    name: 'FFmpeg',
    output: conversion.output,
    sound,
    painter,
    start(picture, { ffmpeg, signal }) {
      const child = startFfmpeg(
        ffmpeg,
        { input: 'pipe:0', inputOptions, ...conversion },
        { input: true, signal },
      );
      child.input!.write(nutHeader({ ...picture, sound }));
      return child;
    },
    pack: ({ bytes }, number) => [nutFrameHeader(VIDEO, number, bytes.length), bytes],
    queueBytes: 0,
  };
}

/** Feeds a target's program, which starts at the first frame. */
export class Encoder implements Sink {
  private running: { child: Child; canvas: Canvas; painter: Painter } | undefined;
  private lastFrame = 0;
  private samples = 0;
  private delayed = Buffer.alloc(SOUND_DELAY * 4);

  constructor(
    private readonly target: Target,
    private readonly options: FfmpegOptions,
  ) {}

  async frame(frame: Frame): Promise<void> {
    if (!this.running) {
      const canvas = new Canvas(frame);
      const painter = this.target.painter(canvas);
      this.running = { canvas, painter, child: this.target.start(painter, this.options) };
    }
    const number = Math.round(frame.time * FRAME_RATE);
    await this.holdUntil(number);
    const picture = this.running.canvas.fit(frame);
    this.running.painter.paint(picture);
    await this.writeFrame(number, picture.spans);
  }

  async sound(samples: Buffer): Promise<void> {
    if (!this.target.sound) return;
    const queue = Buffer.concat([this.delayed, samples]);
    this.delayed = queue.subarray(samples.length);
    await this.write([
      nutFrameHeader(SOUND, this.samples, samples.length),
      queue.subarray(0, samples.length),
    ]);
    this.samples += samples.length / 4;
  }

  tick(time: number): Promise<void> {
    return this.holdUntil(Math.floor(time * FRAME_RATE));
  }

  /** Completes the file, and gives the size of its picture. */
  async finish(seconds: number): Promise<Size> {
    const { child, painter } = this.running!;
    // MP4 takes a frame's length from the next frame's time, so the last sixtieth of a second needs a frame.
    const last = Math.ceil(seconds * FRAME_RATE - 1e-6) - 1;
    await this.holdUntil(last);
    if (this.lastFrame < last) await this.writeFrame(last, NO_CHANGE);
    child.input!.end();
    const end = await this.withWatchdog(child.ended, FINISH_TIMEOUT_FACTOR);
    if (!end.ok || ranOutOfSpace(end)) throw encoderFailed(end, this.target.output, this.target.name);
    return { width: painter.width, height: painter.height };
  }

  /** Stops the program and removes what it wrote. */
  async discard(): Promise<void> {
    if (!this.running) return;
    await this.running.child.kill();
    await rm(this.target.output, { force: true }).catch(() => {});
  }

  private async holdUntil(number: number): Promise<void> {
    const length = this.target.constantRate ? 1 : MAX_FRAME_LENGTH;
    while (number - this.lastFrame > length) await this.writeFrame(this.lastFrame + length, NO_CHANGE);
  }

  private writeFrame(number: number, spans: Uint16Array): Promise<void> {
    this.lastFrame = number;
    return this.write(this.target.pack(this.running!.painter, number, spans));
  }

  private async write(parts: Uint8Array[]): Promise<void> {
    const { child } = this.running!;
    const input = child.input!;
    for (const part of parts) input.write(part);
    if (input.writable && input.writableLength <= this.target.queueBytes) return;
    const error = await this.withWatchdog(new Promise((settle) => input.write('', settle)));
    if (error)
      throw encoderFailed(await this.withWatchdog(child.ended), this.target.output, this.target.name);
  }

  private async withWatchdog<T>(work: Promise<T>, times = 1): Promise<T> {
    const timeoutMs = this.options.timeoutMs * times;
    const result = await within(timeoutMs, work, () => encoderHung(timeoutMs, this.target.name));
    this.options.signal.throwIfAborted();
    return result;
  }
}
