import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { measure } from './measure.js';
import { isInSample } from './sampling.js';

/** The original spreads 384 MiB over its 139 s. */
const KILOBITS = Math.floor((8 * 384 * 1024) / 139);
const DOUBLE = 'scale=iw*2:ih*2:flags=neighbor+full_chroma_inp+full_chroma_int+accurate_rnd';

/**
 * The seconds that the original bot's method takes for a clip of this length. It records in real time, which is
 * counted, and then encodes, which is timed on a sample of the clip's exact frames.
 */
export async function originalSeconds(seconds, { numbers, read, bytesOf }, dir) {
  const all = Array.from({ length: Math.round(seconds * 60) }, (_, number) => number);
  const sample = all.filter(isInSample);
  const file = join(dir, 'sample.raw');
  for (const number of sample) appendFileSync(file, bytesOf(numbers.findLast((saved) => saved <= number)));

  const encode = async (frames) => {
    const args = [
      ...['-nostdin', '-y', '-v', 'error', ...read, '-i', file, '-frames:v', String(frames)],
      ...['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p', '-b:v', `${KILOBITS}k`],
      ...['-filter:v', DOUBLE, join(dir, 'sample.mp4')],
    ];
    return (await measure(() => execa('ffmpeg', args))).wall;
  };
  // FFmpeg starts once, however long the clip is.
  const start = await encode(1);
  const perFrame = ((await encode(sample.length)) - start) / (sample.length - 1);
  return seconds + start + perFrame * (all.length - 1);
}
