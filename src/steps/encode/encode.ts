import type { Recipe } from '../../recipe.js';
import type { Size } from './canvas.js';
import { ClipEncoder, type ClipSettings } from './clip-encoder.js';
import { atFrame, type Cut, UNCUT } from './cut.js';
import { type FfmpegOptions, locateFfmpeg } from './ffmpeg.js';
import { LosslessEncoder } from './lossless-encoder.js';
import { writePng } from './png.js';
import { PosterPicker } from './poster.js';
import { Trim } from './trim.js';

/** The files to make of a recording. Each may be left out. */
export interface EncodeJob {
  /** The clip, an MP4. */
  video?: string;
  /** FFmpeg's filters for the clip. */
  filters?: string[];
  /** The clip ends early if it would exceed this size. The lossless copy then ends at the same time. */
  maxBytes?: number;
  /** A PNG of a representative frame. */
  poster?: string;
  /** A lossless copy, in Matroska. */
  keepCapture?: string;
  /** Called throughout the recording, since the cut becomes known bit by bit. */
  cut?(): Cut;
}

/** The size of the video's picture, if there is one, and the part of the recording that the files show. */
type Encoded = Partial<Size> & Pick<Recipe, 'cut'>;

/** The encode step: it takes a recording's frames and sound as they come, and writes its job's files. */
export class Encoding {
  readonly sink: Trim;
  private readonly cut: () => Cut;
  private readonly video: ClipEncoder | undefined;
  private readonly lossless: LosslessEncoder | undefined;
  private readonly poster: PosterPicker | undefined;

  /** `scratch` is a folder for frames that are held back. */
  constructor(
    private readonly job: EncodeJob,
    { recipe, dir: scratch }: { recipe: Pick<Recipe, 'duration' | 'sound'>; dir: string },
    settings: Pick<ClipSettings, 'constantRate' | 'x264'>,
    ffmpeg: FfmpegOptions,
  ) {
    const { duration, sound = false } = recipe;
    const { video, filters = [], maxBytes, keepCapture } = job;
    if (video || keepCapture) locateFfmpeg(ffmpeg.ffmpeg);
    if (video) this.video = new ClipEncoder({ ...settings, filters, maxBytes, sound, output: video }, ffmpeg);
    if (keepCapture) this.lossless = new LosslessEncoder({ output: keepCapture, sound, scratch }, ffmpeg);
    if (job.poster) this.poster = new PosterPicker(duration);
    const sinks = [this.video, this.lossless, this.poster].filter((sink) => sink !== undefined);
    this.cut = job.cut ?? (() => UNCUT);
    this.sink = new Trim(this.cut, sinks, scratch);
  }

  /** The time in the recording, in seconds, at which the clip reached its size limit, once that is known. */
  get fullAt(): number | undefined {
    const length = this.video?.fullAt;
    return length === undefined ? undefined : atFrame(this.cut().from! + length);
  }

  /** Completes the files. */
  async finish(recorded: number): Promise<Encoded> {
    const seconds = await this.sink.finish(recorded);
    const size = await this.video?.finish(seconds);
    await this.lossless?.finish(seconds, this.video?.fullAt);
    this.poster?.end();
    if (this.job.poster) await writePng(this.job.poster, this.poster!.best!);
    const [from, to] = [this.cut().from ?? 0, this.fullAt ?? this.cut().to];
    return { ...size, cut: from || to ? { from, to: to ?? recorded } : undefined };
  }

  /** Stops the encoders, and removes their unfinished files. */
  async discard(): Promise<void> {
    this.sink.discard();
    await Promise.all([this.video?.discard(), this.lossless?.discard()]);
  }
}
