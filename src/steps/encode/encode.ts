import { rename } from 'node:fs/promises';
import type { Recipe } from '../../recipe.js';
import { flush } from '../../system/replace-file.js';
import { draftRemovedWith } from '../../system/scratch.js';
import type { Size } from './canvas.js';
import { ClipEncoder, type ClipSettings } from './clip-encoder.js';
import { type Cut, UNCUT } from './cut.js';
import { Encoder, ffmpegTarget, type Target } from './encoder.js';
import { type FfmpegOptions, locateFfmpeg } from './ffmpeg.js';
import { losslessPainter } from './painters.js';
import { writePng } from './png.js';
import { PosterPicker } from './poster.js';
import { Trim } from './trim.js';

/** The files to make of a recording. Each may be left out. */
export interface EncodeJob {
  /** The clip, an MP4. */
  video?: string;
  /** FFmpeg's filters for it. */
  filters?: string[];
  /** A PNG of a representative frame. */
  poster?: string;
  /** A lossless copy, in Matroska. */
  keepCapture?: string;
  /** Called throughout the recording, since the cut becomes known bit by bit. */
  cut?(): Cut;
}

/** The encode step: it takes a recording's frames and sound as they come, and writes its job's files. */
export class Encoding {
  readonly sink: Trim;
  private readonly video: ClipEncoder | undefined;
  private readonly lossless: Encoder | undefined;
  private readonly poster: PosterPicker | undefined;
  /** The lossless copy's temporary name, so that a failure leaves an existing file alone. */
  private readonly draft: string;

  /** `scratch` is a folder for frames that are held back. */
  constructor(
    private readonly job: EncodeJob,
    { recipe, dir: scratch }: { recipe: Pick<Recipe, 'duration' | 'sound'>; dir: string },
    settings: Pick<ClipSettings, 'constantRate' | 'x264'>,
    ffmpeg: FfmpegOptions,
  ) {
    const { duration, sound = false } = recipe;
    const { video, filters = [] } = job;
    if (video || job.keepCapture) locateFfmpeg(ffmpeg.ffmpeg);
    if (video) this.video = new ClipEncoder({ ...settings, filters, output: video }, ffmpeg);
    this.draft = job.keepCapture ? draftRemovedWith(scratch, job.keepCapture) : '';
    if (job.keepCapture) this.lossless = new Encoder(losslessTarget(this.draft, sound), ffmpeg);
    if (job.poster) this.poster = new PosterPicker(duration);
    const sinks = [this.video, this.lossless, this.poster].filter((sink) => sink !== undefined);
    this.sink = new Trim(job.cut ?? (() => UNCUT), sinks, scratch);
  }

  /** Completes the files, and gives the size of the video's picture. */
  async finish(recorded: number): Promise<Size | undefined> {
    const { poster, keepCapture } = this.job;
    const seconds = await this.sink.finish(recorded);
    const size = await this.video?.finish(seconds);
    await this.lossless?.finish(seconds);
    this.poster?.end();
    if (poster) await writePng(poster, this.poster!.best!);
    if (keepCapture) await flush(this.draft).then(() => rename(this.draft, keepCapture));
    return size;
  }

  /** Leaves no process and no file. */
  async discard(): Promise<void> {
    this.sink.discard();
    await Promise.all([this.video?.discard(), this.lossless?.discard()]);
  }
}

/** The exact colours and samples, at the screen's own size, in Matroska. */
function losslessTarget(output: string, sound: boolean): Target {
  return ffmpegTarget(losslessPainter, {
    videoCodec: 'libx264rgb',
    sound: sound ? { codec: 'flac' } : undefined,
    options: ['-fps_mode', 'passthrough', '-preset', 'ultrafast', '-qp', '0', '-threads', '1'],
    format: 'matroska',
    output,
  });
}
