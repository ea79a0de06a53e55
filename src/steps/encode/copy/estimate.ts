import type { FfmpegOptions } from '../ffmpeg.js';
import { KEY_FRAME_SECONDS } from '../mp4.js';
import { type Format, pictureIn } from './formats.js';
import { type Outline, outlineOf } from './outline.js';

/** x264's rate factor at which a picture is still free of blocks. */
const FAIR = 26;
const SAMPLES = 3;
const SAMPLE_SECONDS = 2;

/** A copy in the making. */
export interface CopyJob {
  /** The master, as FFmpeg names it. */
  input: string;
  master: Outline;
  /** How much of it the copy shows. */
  seconds: number;
  scratch: string;
  ffmpeg: FfmpegOptions;
}

/** The bytes that the picture would take at a fair quality, judging by a few short samples. */
export async function fairSize(format: Format, job: CopyJob): Promise<number> {
  const { input, seconds, scratch, ffmpeg } = job;
  const picture = pictureIn(format, ['-crf', String(FAIR)]);
  const starts = sampleStarts(job);
  let sum = 0;
  for (const start of starts) {
    const length = Math.min(SAMPLE_SECONDS, seconds - start);
    const inputOptions = ['-ss', String(start), '-t', String(length)];
    const [key, ...others] = (await outlineOf({ input, inputOptions, ...picture }, scratch, ffmpeg)).frames;
    const between = others.reduce((bytes, frame) => bytes + frame.bytes, 0);
    sum += (key?.bytes ?? 0) * Math.ceil(seconds / KEY_FRAME_SECONDS) + (between * seconds) / length;
  }
  return sum / starts.length;
}

/** Spread over the clip, and at the master's key frames, from which decoding can start at once. */
function sampleStarts({ master, seconds }: CopyJob): number[] {
  const keys = master.frames.filter(({ key, time }) => key && time <= seconds - SAMPLE_SECONDS);
  const spread = Array.from({ length: SAMPLES }, (_, nth) =>
    Math.floor(((nth + 0.5) * keys.length) / SAMPLES),
  );
  return [...new Set(spread)].map((index) => keys[index]?.time ?? 0);
}
