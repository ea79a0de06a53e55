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

/** x264's rate factor past which more bits show nothing more, and how many times the fair size that often takes. */
const FINEST = { factor: 12, times: 6 };
/** The sound gets an eighth of the file, within these. */
const SOUND_KILOBITS = { least: 48, most: 160 };
/** With a little to spare. */
const BYTES_PER_KILOBIT = 130;
/** For each frame or packet of sound. */
const INDEX_BYTES = 16;
const SOUND_PACKETS = 44;
/** x264 misses a size by a little, and by more in a short clip. */
const AIM = 0.94;
const TRIES = 3;
/** The smallest format is used even if it would take this many times the room. */
const LAST_RESORT = 8;

/** A format with its sound, and the bytes that are then left for the picture. */
interface Plan extends CopyJob {
  format: Format;
  sound: Sound | undefined;
  room: number;
}

/** Writes the best copy that keeps the limits. It gives up frame rate and size before it gives up quality. */
export async function encodeCopy(job: CopyJob, limits: VideoLimits, output: string): Promise<Format> {
  const sound = await soundWithin(limits.bytes, job);
  const soundBytes = sound ? sound.kilobits! * BYTES_PER_KILOBIT + SOUND_PACKETS * INDEX_BYTES : 0;
  const formats = formatsFor(job.master, limits);
  // What the last sample took for each pixel. A smaller or slower picture takes no less.
  let perPixel = 0;
  for (const format of formats) {
    const room = limits.bytes * AIM - (soundBytes + format.rate * INDEX_BYTES) * job.seconds;
    const most = format === formats.at(-1) ? room * LAST_RESORT : room;
    const pixels = format.width * format.height * format.rate;
    if (perPixel * pixels >= most) continue;
    const fair = await fairSize(format, job);
    perPixel = fair / pixels;
    if (fair < most && (await fill({ ...job, format, sound, room }, fair, limits.bytes, output)))
      return format;
  }
  throw new Fault(
    'refused',
    `${Math.round(job.seconds)} s of video do not fit in ${limits.bytes} bytes even at the lowest quality`,
  );
}

/** Spreads the room over the whole clip in two passes, unless the first fits at the finest. Says if it fitted. */
async function fill(plan: Plan, fair: number, limit: number, output: string): Promise<boolean> {
  const pass = (number: number): string[] => [
    '-pass',
    String(number),
    '-passlogfile',
    join(plan.scratch, 'pass'),
  ];
  const bitrate = (bytes: number): string[] => ['-b:v', String(Math.ceil((bytes * 8) / plan.seconds))];
  if (fair * FINEST.times <= plan.room) {
    const finest = ['-crf', String(FINEST.factor), '-fastfirstpass', '0'];
    if ((await write(plan, [...finest, ...pass(1)], output)) <= limit) return true;
  } else await write({ ...plan, sound: undefined }, [...bitrate(plan.room), ...pass(1)], devNull);

  for (let tries = 0, aim = plan.room; tries < TRIES; tries++) {
    const bytes = await write(plan, [...bitrate(aim), ...pass(2)], output);
    if (bytes <= limit) return true;
    aim *= plan.room / (plan.room + bytes - AIM * AIM * limit);
  }
  return false;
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
  { input, seconds, ffmpeg, format, sound }: Plan,
  rateControl: string[],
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
