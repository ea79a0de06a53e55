import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { FAST_MACHINE_CYCLES } from '../../dist/src/emulator/dosbox-conf.js';

/** The original spreads 384 MiB over its 139 s. A shorter trial keeps that rate. */
const KILOBITS = Math.floor((8 * 384 * 1024) / 139);
const SOUND_KILOBITS = 192;
const DOUBLE = 'scale=iw*2:ih*2:flags=neighbor+full_chroma_inp+full_chroma_int+accurate_rnd';

/** The original bot's method on a staged folder: real time with nothing skipped, ZMBV to disk, then FFmpeg. */
export async function recordAsOriginal(dosbox, dir, seconds) {
  const staged = readFileSync(join(dir, 'dosbox.conf'), 'utf8');
  const conf = staged
    .replace(/^demolength=.*/m, `demolength=${seconds * 1000}\ndemoidle=false`)
    .replace('demorealtime=false', 'demorealtime=true')
    .replace('demowaits=true', 'demowaits=false')
    .replace(/^core=.*/m, 'core=auto')
    // A unit that asks for a speed of its own got it from the original too.
    .replace(`cycles=fixed ${FAST_MACHINE_CYCLES}`, 'cycles=max');
  writeFileSync(join(dir, 'dosbox.conf'), conf);
  const env = { SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy', HOME: dir };
  await execa(dosbox, ['-conf', 'dosbox.conf'], { cwd: dir, env, stdio: 'ignore' });

  const [capture] = readdirSync(join(dir, 'capture'))
    .filter((name) => name.endsWith('.avi'))
    .map((name) => join(dir, 'capture', name))
    .sort((a, b) => statSync(b).size - statSync(a).size);
  const sound = staged.includes('demosound=true');
  const video = join(dir, 'reference.mp4');
  await execa('ffmpeg', [
    ...['-nostdin', '-v', 'error', '-i', capture, '-c:v', 'libx264', '-preset', 'veryfast'],
    ...['-pix_fmt', 'yuv420p', '-b:v', `${KILOBITS - (sound ? SOUND_KILOBITS : 0)}k`, '-filter:v', DOUBLE],
    ...(sound ? ['-c:a', 'aac', '-b:a', `${SOUND_KILOBITS}k`] : ['-an']),
    video,
  ]);
  return { video, capture };
}
