import { rm } from 'node:fs/promises';
import { type Frame, FRAME_RATE, type Sink } from '../../emulator/frame.js';
import { UsageError } from '../../system/errors.js';
import type { Size } from './canvas.js';
import { Encoder } from './encoder.js';
import { COLOUR_TAGS, FAST_AAC, FAST_START, type FfmpegOptions, FRAME_TIMES, runFfmpeg } from './ffmpeg.js';
import { FilterWriter } from './filter-writer.js';
import { H264Writer } from './h264-writer.js';
import { doubledPainter, plainPainter, type RawPicture } from './painters.js';
import { SOUND_KILOBITS } from './size.js';
import { Soundtrack } from './soundtrack.js';
import { isDoubled, startFfmpegX264, startOwnX264 } from './x264.js';

/** X refuses a clip that is shorter than this. */
const SHORTEST_SECONDS = 0.5;

export interface ClipSettings {
  output: string;
  constantRate: boolean;
  filters: string[];
  /** The path of our program that feeds x264, if it could be built. */
  x264: string | undefined;
  /** The clip ends early if its file would exceed this size. */
  maxBytes?: number;
  /** Whether to leave room for sound within `maxBytes`. */
  sound?: boolean;
}

/** Makes the MP4. x264 encodes the picture as it comes, and at the end FFmpeg joins it with the sound. */
export class ClipEncoder implements Sink {
  /** The path of a temporary file that holds the video without sound. */
  private readonly picture: string;
  private readonly encoder: Encoder;
  private readonly soundtrack: Soundtrack;
  private h264: H264Writer | undefined;

  constructor(
    private readonly settings: ClipSettings,
    private readonly options: FfmpegOptions,
  ) {
    const { output, constantRate, filters } = settings;
    this.picture = `${output}.picture`;
    const open = (picture: RawPicture): H264Writer => (this.h264 = this.openH264(picture));
    const filtering = { filters, constantRate, output: this.picture, open };
    this.encoder = new Encoder({
      painter: (canvas) => (isDoubled(canvas) ? doubledPainter(canvas) : plainPainter(canvas)),
      ...(filters.length > 0
        ? { open: (painter) => new FilterWriter(painter, filtering, options) }
        : { open, constantRate }),
    });
    this.soundtrack = new Soundtrack(`${output}.sound`, options);
  }

  /**
   * The clip's length in seconds, if it has reached its size limit. This becomes known a few frames after the limit
   * is reached.
   */
  get fullAt(): number | undefined {
    return this.h264?.fullAt === undefined ? undefined : this.h264.fullAt / FRAME_RATE;
  }

  frame(frame: Frame): Promise<void> {
    return this.encoder.frame(frame);
  }

  sound(samples: Buffer): void {
    this.soundtrack.add(samples);
  }

  tick(time: number): Promise<void> {
    return this.encoder.tick(time);
  }

  async finish(seconds: number): Promise<Size> {
    const { output, maxBytes } = this.settings;
    const size = await this.encoder.finish(seconds);
    if ((this.fullAt ?? Infinity) < SHORTEST_SECONDS)
      throw new UsageError(
        `[record] megabytes is ${maxBytes! / 1e6}, which does not hold half a second of this saver. Raise it.`,
      );
    const sound = await this.soundtrack.finish(this.fullAt ?? seconds);
    const options = [...FRAME_TIMES, ...COLOUR_TAGS, ...FAST_START, ...FAST_AAC];
    const picture = { input: `file:${this.picture}`, videoCodec: 'copy' };
    await runFfmpeg({ ...picture, ...sound, options, format: 'mp4', output }, this.options);
    await this.removeParts();
    return size;
  }

  async discard(): Promise<void> {
    await this.removeParts();
    await rm(this.settings.output, { force: true });
  }

  private openH264(picture: RawPicture): H264Writer {
    const { x264, maxBytes = Infinity, sound } = this.settings;
    const { width, height } = picture;
    return new H264Writer(
      x264 ? startOwnX264(x264, picture, this.options) : startFfmpegX264(picture, this.options),
      { output: this.picture, width, height, maxBytes, soundKilobits: sound ? SOUND_KILOBITS : 0 },
      this.options,
    );
  }

  private async removeParts(): Promise<void> {
    await this.encoder.discard();
    await this.soundtrack.discard();
  }
}
