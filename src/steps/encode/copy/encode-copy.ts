import { stat } from 'node:fs/promises';
import { devNull } from 'node:os';
import { join } from 'node:path';
import type { VideoLimits } from '../../../plugins/destinations/destination.js';
import { Fault } from '../../../plugins/destinations/fault.js';
import { runFfmpeg } from '../ffmpeg.js';
import { levelledSound, type Sound } from '../loudness.js';
import { FAST_START } from '../mp4.js';
import { type CopyJob, fairSize } from './estimate.js';
import { type Format, formatsFor, pictureIn } from './formats.js';

/** x264's rate factor past which more bits show nothing more, and how many times the fair size that takes. */
const FINEST = { factor: 10, times: 6 };
/** The sound gets an eighth of the file, within these. */
const SOUND_KILOBITS = { least: 48, most: 160 };
/** For each frame or packet of sound. */
const INDEX_BYTES = 16;
const SOUND_PACKETS = 44;
/** x264 misses a size by a little, and by more in a short clip. */
const AIM = 0.94;
const TRIES = 3;
/** The smallest format is used even if it would take this many times the room. */
const LAST_RESORT = 8;

/** Writes the best copy that keeps the limits. It gives up frame rate and size before it gives up quality. */
export async function encodeCopy(job: CopyJob, limits: VideoLimits, output: string): Promise<Format> {
  const { seconds } = job;
  const sound = await soundWithin(limits.bytes, job);
  const formats = formatsFor(job.master, limits);
  // What the last sample took for each pixel. A smaller or slower picture takes no less.
  let perPixel = 0;
  for (const format of formats) {
    const others =
      (sound ? sound.kilobits! * 130 + SOUND_PACKETS * INDEX_BYTES : 0) + format.rate * INDEX_BYTES;
    const room = limits.bytes * AIM - others * seconds;
    const pixels = format.width * format.height * format.rate;
    const hasRoom = (): boolean => room * (format === formats.at(-1) ? LAST_RESORT : 1) > perPixel * pixels;
    if (!hasRoom()) continue;
    const fair = await fairSize(format, job);
    perPixel = fair / pixels;
    if (!hasRoom()) continue;

    const encode = (rateControl: string[]): Promise<number> => write(job, format, rateControl, sound, output);
    if (fair * FINEST.times <= room && (await encode(['-crf', String(FINEST.factor)])) <= limits.bytes)
      return format;
    // Two passes spread the bits over the whole clip.
    const pass = (number: number, bytes: number): string[] => [
      ...['-b:v', String(Math.max(1000, Math.floor((bytes * 8) / seconds)))],
      ...['-pass', String(number), '-passlogfile', join(job.scratch, 'pass')],
    ];
    await write(job, format, pass(1, room), undefined, devNull);
    for (let tries = 0, aim = room; tries < TRIES; tries++) {
      const bytes = await encode(pass(2, aim));
      if (bytes <= limits.bytes) return format;
      aim *= (AIM * room) / (bytes - others * seconds);
    }
  }
  throw new Fault(
    'refused',
    `${seconds} s of video do not fit in ${limits.bytes} bytes even at the lowest quality`,
  );
}

/** A part of a clip may be louder than the whole, so it is measured again. */
async function soundWithin(
  bytes: number,
  { input, master, seconds, ffmpeg }: CopyJob,
): Promise<Sound | undefined> {
  if (!master.sound) return undefined;
  const { least, most } = SOUND_KILOBITS;
  const kilobits = Math.max(least, Math.min(most, Math.floor(bytes / seconds / 1000)));
  return levelledSound({ input, inputOptions: ['-t', String(seconds)] }, kilobits, ffmpeg);
}

/** Gives the size of the file. */
async function write(
  { input, seconds, ffmpeg }: CopyJob,
  format: Format,
  rateControl: string[],
  sound: Sound | undefined,
  output: string,
): Promise<number> {
  const picture = pictureIn(format, rateControl);
  // Whole frames, so that the last does not reach past the limit.
  const length = Math.max(1, Math.floor(seconds * format.rate + 0.01)) / format.rate - 1e-5;
  const kept = output !== devNull;
  const options = [...picture.options, '-t', length.toFixed(6), ...(kept ? FAST_START : [])];
  await runFfmpeg({ input, ...picture, sound, options, format: kept ? 'mp4' : 'null', output }, ffmpeg);
  return (await stat(output)).size;
}
