import { randomUUID } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Conversion } from '../arguments.js';
import type { Size } from '../canvas.js';
import { type FfmpegOptions, runFfmpeg } from '../ffmpeg.js';

/** What can be told of a video without decoding it. Times are in seconds. */
export interface Outline extends Size {
  frames: { time: number; length: number; bytes: number; key: boolean }[];
  seconds: number;
  sound: boolean;
}

/** Of what a conversion would write. FFmpeg lists the packets, so that there is no need of ffprobe. */
export async function outlineOf(
  conversion: Omit<Conversion, 'format' | 'output'>,
  scratch: string,
  ffmpeg: FfmpegOptions,
): Promise<Outline> {
  const output = join(scratch, randomUUID());
  await runFfmpeg({ ...conversion, format: 'framecrc', output }, ffmpeg);
  const list = await readFile(output, 'latin1');
  const numbers = (pattern: RegExp): number[] => pattern.exec(list)?.slice(1).map(Number) ?? [];
  const [width = 0, height = 0] = numbers(/^#dimensions 0: (\d+)x(\d+)/m);
  const [over = 1, under = 1] = numbers(/^#tb 0: (\d+)\/(\d+)/m);
  // Stream, decoding time, time, length, size, checksum, and the flags unless they say "key frame" alone.
  const packets = list.matchAll(/^0, +\S+, +(\S+), +(\d+), +(\d+), \w+(?:, F=(\w+))?/gm);
  const frames = Array.from(packets, ([, time, length, bytes, flags = '1']) => ({
    time: (Number(time) * over) / under,
    length: (Number(length) * over) / under,
    bytes: Number(bytes),
    key: (Number(flags) & 1) === 1,
  })).sort((a, b) => a.time - b.time);
  const last = frames.at(-1);
  const seconds = last ? last.time + last.length : 0;
  return { width, height, frames, seconds, sound: /^#media_type 1: audio/m.test(list) };
}
