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
  /** Whether the frames are stored in the order of their times, so that the file can be cut after any of them. */
  inOrder: boolean;
  /** The sound's packets, if it has any. */
  sound: { time: number; bytes: number }[] | undefined;
}

/**
 * A line of FFmpeg's `framecrc` output: stream, decoding time, time, length, size, checksum and flags. The flags are
 * omitted for a plain key frame.
 */
const PACKET = /^(\d+), +\S+, +(\S+), +\d+, +(\d+), \w+(?:, F=(\w+))?/gm;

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
  const packetsOf = (stream: number): VideoInfo['frames'] => {
    const [over = 1, under = 1] = numbers(new RegExp(`^#tb ${stream}: (\\d+)/(\\d+)`, 'm'));
    return [...list.matchAll(PACKET)]
      .filter(([, index]) => Number(index) === stream)
      .map(([, , time, bytes, flags = '1']) => ({
        time: (Number(time) * over) / under,
        bytes: Number(bytes),
        key: (Number(flags) & 1) === 1,
      }));
  };
  const stored = packetsOf(0);
  const frames = stored.toSorted((a, b) => a.time - b.time);
  const inOrder = frames.every((frame, index) => frame === stored[index]);
  const sound = /^#media_type 1: audio/m.test(list) ? packetsOf(1) : undefined;
  return { input, width, height, frames, inOrder, sound };
}
