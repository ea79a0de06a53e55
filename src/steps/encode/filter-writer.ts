import { FRAME_RATE } from '../../emulator/frame.js';
import { type FfmpegOptions, PICTURE_TAGS } from './ffmpeg.js';
import { NutWriter } from './nut-writer.js';
import type { RawPicture } from './painters.js';
import { type FrameWriter, Timeline } from './timeline.js';

/** How many rows are compared at a time. It is the height of a macroblock. */
const BAND = 16;

interface Filtering {
  filters: string[];
  constantRate: boolean;
  /** The output file's name, for error messages. */
  output: string;
  /** The writer of the filtered picture. */
  open(picture: RawPicture): FrameWriter;
}

/**
 * Sends an NV12 picture through FFmpeg's filters, and on to another writer. That writer decides which frames are
 * kept.
 */
export class FilterWriter implements FrameWriter {
  private readonly ffmpeg: NutWriter;
  private readonly next: FrameWriter;
  private readonly timeline: Timeline;
  private readonly filtered: Buffer;
  private readonly incoming: Buffer;
  private filled = 0;
  private received = 0;
  private length = 0;

  constructor(
    private readonly picture: RawPicture,
    { filters, constantRate, output, open }: Filtering,
    options: FfmpegOptions,
  ) {
    const { width, height, bytes } = picture;
    this.filtered = Buffer.alloc(bytes.length);
    this.incoming = Buffer.alloc(bytes.length);
    // A filter may animate a still picture, so it gets every frame. It may also change the frame rate or the size, so
    // both are restored afterwards.
    const everyFrame = `fps=${FRAME_RATE}:start_time=0:eof_action=pass`;
    const conversion = {
      filters: [PICTURE_TAGS, everyFrame, ...filters, everyFrame, `scale=${width}:${height}`],
      videoCodec: 'rawvideo',
      options: ['-pix_fmt', 'nv12'],
      format: 'rawvideo',
      output,
    };
    this.ffmpeg = new NutWriter(picture, conversion, options, (chunk) => this.receive(chunk));
    this.next = open({ ...picture, scale: 1, bytes: this.filtered });
    this.timeline = new Timeline(this.next, constantRate);
  }

  write(number: number): Promise<void> {
    this.length = number + 1;
    return this.ffmpeg.write(number);
  }

  async finish(): Promise<void> {
    await this.ffmpeg.finish();
    await this.timeline.finish(this.length);
  }

  async discard(): Promise<void> {
    await Promise.all([this.ffmpeg.discard(), this.next.discard()]);
  }

  private async receive(chunk: Buffer): Promise<void> {
    for (let at = 0; at < chunk.length;) {
      const copied = chunk.copy(this.incoming, this.filled, at);
      at += copied;
      this.filled = (this.filled + copied) % this.incoming.length;
      if (this.filled > 0) return;
      await this.timeline.advanceTo(Math.min(this.received++, this.length - 1));
      this.timeline.change(this.takeChanges());
    }
  }

  /** Copies the bands that differ, and gives the first row of each as a span. */
  private takeChanges(): Uint16Array {
    const { width, height } = this.picture;
    const take = (firstRow: number, endRow: number): boolean => {
      const [start, end] = [firstRow * width, endRow * width];
      const differs = this.incoming.compare(this.filtered, start, end, start, end) !== 0;
      if (differs) this.incoming.copy(this.filtered, start, start, end);
      return differs;
    };
    const spans = [];
    for (let top = 0; top < height; top += BAND) {
      const bottom = Math.min(height, top + BAND);
      const [luma, chroma] = [take(top, bottom), take(height + top / 2, height + bottom / 2)];
      if (luma || chroma) spans.push(top, 0, width);
    }
    return Uint16Array.from(spans);
  }
}
