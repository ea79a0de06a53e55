import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { withScratch } from '../../system/scratch.js';
import type { Size } from './canvas.js';
import { type FfmpegOptions, runFfmpeg } from './ffmpeg.js';

/** What is known of a video without decoding it. */
export interface VideoInfo extends Size {
  /** The file, as FFmpeg names it. */
  input: string;
  /** `time` is in seconds. */
  frames: { time: number; bytes: number; key: boolean }[];
  sound: boolean;
}

/** FFmpeg lists the packets, so that there is no need of ffprobe. */
export async function probeVideo(path: string, ffmpeg: FfmpegOptions): Promise<VideoInfo> {
  const input = `file:${resolve(path)}`;
  const unchanged = { videoCodec: 'copy', sound: { codec: 'copy' }, options: ['-copyts'] };
  const list = await withScratch(async (dir) => {
    const output = join(dir, 'packets');
    await runFfmpeg({ input, ...unchanged, format: 'framecrc', output }, ffmpeg);
    return readFile(output, 'latin1');
  });
  const numbers = (pattern: RegExp): number[] => pattern.exec(list)?.slice(1).map(Number) ?? [];
  const [width = 0, height = 0] = numbers(/^#dimensions 0: (\d+)x(\d+)/m);
  const [over = 1, under = 1] = numbers(/^#tb 0: (\d+)\/(\d+)/m);
  // Stream, decoding time, time, length, size, checksum, and the flags unless they say "key frame" alone.
  const packets = list.matchAll(/^0, +\S+, +(\S+), +\d+, +(\d+), \w+(?:, F=(\w+))?/gm);
  const frames = Array.from(packets, ([, time, bytes, flags = '1']) => ({
    time: (Number(time) * over) / under,
    bytes: Number(bytes),
    key: (Number(flags) & 1) === 1,
  })).sort((a, b) => a.time - b.time);
  return { input, width, height, frames, sound: /^#media_type 1: audio/m.test(list) };
}
