import { randomUUID } from 'node:crypto';
import { rename, stat } from 'node:fs/promises';
import type { Config } from '../../config/config.js';
import type { FrameWatcher } from '../../emulator/frame.js';
import type { Recipe } from '../../recipe.js';
import type { Logger } from '../../system/context.js';
import { Failure } from '../../system/errors.js';
import { flush } from '../../system/replace-file.js';
import type { Size } from './canvas.js';
import { ClipEncoder } from './clip-encoder.js';
import { Encoder, type EncoderOptions } from './encoder.js';
import { losslessTarget } from './lossless.js';
import type { Mp4Settings } from './mp4.js';
import { writePng } from './png.js';
import { PosterPicker } from './poster.js';

/** With no destination a clip still fits X, and one that is too long for X gets as much for each second. */
const X = { bytes: 512e6, seconds: 140 };

/** The files to make of a recording. Each may be left out. */
export interface EncodeJob extends Partial<Pick<Mp4Settings, 'limits' | 'filters'>> {
  /** An MP4. */
  video?: string;
  /** A PNG of a representative frame. */
  poster?: string;
  /** A lossless copy, in Matroska. */
  keepCapture?: string;
}

/** The encode step: it takes a recording's frames and sound as they come, and writes its job's files. */
export class Encoding {
  readonly sinks: (ClipEncoder | Encoder)[];
  readonly watchers: FrameWatcher[];
  private readonly video: ClipEncoder | undefined;
  private readonly lossless: Encoder | undefined;
  private readonly poster: PosterPicker | undefined;
  /** The lossless copy until it is whole: a file that has its name already is the owner's. */
  private readonly draft: string;
  private readonly mostBytes: number;

  constructor(
    private readonly job: EncodeJob,
    { duration, sound = false }: Pick<Recipe, 'duration' | 'sound'>,
    { encoder, constant_rate: constantRate }: Config['record'],
    options: EncoderOptions,
  ) {
    const { filters = [], limits = { bytes: X.bytes * Math.max(1, duration / X.seconds) } } = job;
    const settings = { duration, sound, limits, filters, encoder, constantRate };
    if (job.video) this.video = new ClipEncoder({ ...settings, output: job.video }, options);
    this.draft = `${job.keepCapture}.${randomUUID()}.tmp`;
    if (job.keepCapture) this.lossless = new Encoder(losslessTarget(this.draft, sound), options);
    if (job.poster) this.poster = new PosterPicker(duration);
    this.sinks = [this.video, this.lossless].filter((sink) => sink !== undefined);
    this.watchers = this.poster ? [this.poster] : [];
    this.mostBytes = limits.bytes;
  }

  /** Completes the files, and gives the size of the video's picture. */
  async finish(seconds: number, log: Logger): Promise<Size | undefined> {
    const size = await this.video?.finish(seconds);
    await this.lossless?.finish(seconds);
    if (this.video) log.debug(`Encoded the clip with the ${this.video.name} encoder`);
    if (this.job.video) await checkSize(this.job.video, this.mostBytes);
    if (this.job.poster) await writePng(this.job.poster, this.poster!.best!);
    if (this.job.keepCapture) await flush(this.draft).then(() => rename(this.draft, this.job.keepCapture!));
    return size;
  }

  /** Leaves no process and no file. */
  async discard(): Promise<void> {
    await Promise.all(this.sinks.map((sink) => sink.discard()));
  }
}

async function checkSize(video: string, limit: number): Promise<void> {
  const { size } = await stat(video);
  if (size <= limit) return;
  throw new Failure(
    `The clip had to fit in ${limit} bytes but needs ${size} even at the lowest quality. Shorten its duration.`,
  );
}
