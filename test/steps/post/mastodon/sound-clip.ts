import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../../support/sandbox.js';

let clip;

/** The bytes of a one-second MP4 with a tone. */
export function soundClip() {
  if (clip) return clip;
  const file = join(scratch(), 'sound.mp4');
  const inputs = ['testsrc=size=64x48:rate=10', 'sine'].flatMap((source) => ['-f', 'lavfi', '-i', source]);
  execFileSync('ffmpeg', ['-v', 'error', ...inputs, '-t', '1', '-pix_fmt', 'yuv420p', file]);
  return (clip = readFileSync(file));
}
