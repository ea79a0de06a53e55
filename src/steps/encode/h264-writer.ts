import { appendFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { FRAME_RATE } from '../../emulator/frame.js';
import { orDiskFull } from '../../system/errors.js';
import type { Size } from './canvas.js';
import { Feed } from './feed.js';
import type { FfmpegOptions } from './ffmpeg.js';
import { RateLimiter } from './rate-limiter.js';
import { overheadBytes } from './size.js';
import type { FrameWriter } from './timeline.js';
import { KEY_INTERVAL, type X264 } from './x264.js';

/** The start of H.264's access unit delimiter. One more byte follows. */
const DELIMITER = Buffer.of(0, 0, 0, 1, 9);

export interface H264File extends Size {
  /** The path of an IVF file. IVF is the simplest container that stores each frame's time. */
  output: string;
  /** The size limit of the final MP4, including sound at `soundKilobits`. */
  maxBytes: number;
  soundKilobits: number;
}

/** Writes x264's output to a file, and keeps it within the limits on bitrate and size. */
export class H264Writer implements FrameWriter {
  /** The clip's length in sixtieths of a second. It is set when a frame no longer fits in `maxBytes`. */
  fullAt: number | undefined;
  private readonly feed: Feed;
  private readonly limiter = new RateLimiter();
  /** The frames that x264 has yet to give back. */
  private readonly pending: { number: number; repeat: boolean }[] = [];
  private unfinished: Buffer = Buffer.alloc(0);
  private stored = { frames: 0, bytes: 0, length: 0 };

  constructor(
    private readonly x264: X264,
    private readonly file: H264File,
    options: FfmpegOptions,
  ) {
    this.feed = new Feed({ ...x264, output: file.output, onData: (chunk) => this.split(chunk) }, options);
  }

  admit(number: number): boolean {
    return this.limiter.admit(number);
  }

  async write(number: number, changes: Uint16Array[]): Promise<void> {
    if (this.fullAt !== undefined) return;
    this.pending.push({ number, repeat: changes.length === 0 });
    await this.feed.write([this.x264.pack(changes)], this.x264.queueBytes);
  }

  async finish(): Promise<void> {
    if (this.fullAt !== undefined) return this.feed.kill();
    await this.feed.finish();
    this.split(DELIMITER);
  }

  async discard(): Promise<void> {
    await this.feed.kill();
    await rm(this.file.output, { force: true }).catch(() => {});
  }

  private split(chunk: Buffer): void {
    let data = Buffer.concat([this.unfinished, chunk]);
    const parts = [];
    for (let end; (end = data.indexOf(DELIMITER, 1)) > 0; data = data.subarray(end))
      parts.push(...this.accept(data.subarray(DELIMITER.length + 1, end)));
    this.unfinished = data;
    const [{ output }, bytes] = [this.file, Buffer.concat(parts)];
    if (bytes.length > 0) orDiskFull(dirname(output), () => appendFileSync(output, bytes));
  }

  /** Returns the bytes to store for an encoded frame, or none if it does not fit. */
  private accept(frame: Buffer): Buffer[] {
    const { width, height, maxBytes, soundKilobits } = this.file;
    const { number, repeat } = this.pending.shift()!;
    const { frames, bytes, length } = this.stored;
    const next = { frames: frames + 1, bytes: bytes + frame.length, length: number + 1 };
    if (next.bytes + overheadBytes(next.frames, next.length / FRAME_RATE, soundKilobits) > maxBytes)
      this.fullAt ??= length;
    if (this.fullAt !== undefined) return [];
    this.stored = next;
    this.limiter.coded(number, frame.length, !repeat && frames % KEY_INTERVAL > 0);
    const header = [Buffer.from('DKIF\0\0\x20\0H264'), words(width | (height << 16), FRAME_RATE, 1, 0, 0)];
    return [...(frames === 0 ? header : []), words(frame.length, number, 0), frame];
  }
}

function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}
