import { rm } from 'node:fs/promises';
import { Feed } from './feed.js';
import { type Conversion, type FfmpegOptions, startFfmpeg, STANDARD_OUTPUT } from './ffmpeg.js';
import { nutFrameHeader, nutHeader, SOUND, VIDEO } from './nut.js';
import type { RawPicture } from './painters.js';
import type { FrameWriter } from './timeline.js';

/** Gives FFmpeg whole raw frames, and sound if its conversion has any. */
export class NutWriter implements FrameWriter {
  private readonly feed: Feed;
  private samples = 0;

  /** With `onData`, FFmpeg's output goes there, and `conversion.output` only names the file for messages. */
  constructor(
    private readonly picture: RawPicture,
    private readonly conversion: Omit<Conversion, 'input'>,
    options: FfmpegOptions,
    onData?: (chunk: Buffer) => Promise<void>,
  ) {
    const input = {
      input: 'pipe:0',
      inputOptions: ['-f', 'nut', '-probesize', '32', '-analyzeduration', '0'],
    };
    const child = startFfmpeg(
      options.ffmpeg,
      { ...input, ...conversion, ...(onData && { output: STANDARD_OUTPUT }) },
      { input: true, channel: onData && 1, signal: options.signal },
    );
    child.input!.write(nutHeader({ ...picture, sound: conversion.sound !== undefined }));
    this.feed = new Feed({ name: 'FFmpeg', child, output: conversion.output, onData }, options);
  }

  write(number: number): Promise<void> {
    const { bytes } = this.picture;
    return this.feed.write([nutFrameHeader(VIDEO, number, bytes.length), bytes]);
  }

  async sound(samples: Buffer): Promise<void> {
    await this.feed.write([nutFrameHeader(SOUND, this.samples, samples.length), samples]);
    this.samples += samples.length / 4;
  }

  async finish(): Promise<void> {
    await this.feed.finish();
  }

  async discard(): Promise<void> {
    await this.feed.kill();
    await rm(this.conversion.output, { force: true }).catch(() => {});
  }
}
