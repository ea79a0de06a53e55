import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import { FAST_MACHINE_CYCLES } from '../../dist/src/emulator/dosbox-conf.js';
import { keep, kept } from './kept.js';
import { inStudio } from './studio.js';

/** The original spreads 384 MiB over its 139 s. A shorter trial keeps that rate. */
const KILOBITS = Math.floor((8 * 384 * 1024) / 139);
const SOUND_KILOBITS = 192;
const DOUBLE = 'scale=iw*2:ih*2:flags=neighbor+full_chroma_inp+full_chroma_int+accurate_rnd';

/**
 * The figures of the original bot's method for each scene, kept or measured. A recording takes its length however
 * fast the machine is, so they are made one on each core. Each encode then has the machine to itself.
 */
export async function originalFigures(scenes, options) {
  const figures = new Map(scenes.map((scene) => [scene, kept(scene, options)]));
  const missing = options.reference ? scenes.filter((scene) => !figures.get(scene)) : [];
  while (missing.length > 0) {
    const batch = missing.splice(0, availableParallelism());
    await withStaged(batch, options, async (staged) => {
      const recordings = await Promise.all(staged.map((each) => secondsOf(() => record(each))));
      for (const [index, { scene, dir }] of staged.entries()) {
        const [recording, video] = [recordings[index], join(dir, 'reference.mp4')];
        const wall = recording + (await secondsOf(() => encode(dir, video)));
        figures.set(scene, keep(scene, { wall, recording, size: statSync(video).size }, options));
      }
    });
  }
  return scenes.map((scene) => figures.get(scene));
}

function withStaged([scene, ...others], options, work, staged = []) {
  if (!scene) return work(staged);
  return inStudio(scene, options, async (studio) => {
    const { dosbox } = await studio.dotscr('setup');
    return withStaged(others, options, work, [...staged, { scene, dosbox, dir: await studio.stage() }]);
  });
}

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** In real time with nothing skipped, to ZMBV on the disk. */
async function record({ scene, dosbox, dir }) {
  const conf = readFileSync(join(dir, 'dosbox.conf'), 'utf8')
    .replace(/^demolength=.*/m, `demolength=${scene.seconds * 1000}\ndemoidle=false`)
    .replace('demorealtime=false', 'demorealtime=true')
    .replace('demowaits=true', 'demowaits=false')
    .replace(/^core=.*/m, 'core=auto')
    // A unit that asks for a speed of its own got it from the original too.
    .replace(`cycles=fixed ${FAST_MACHINE_CYCLES}`, 'cycles=max');
  writeFileSync(join(dir, 'dosbox.conf'), conf);
  const env = { SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy', HOME: dir };
  await execa(dosbox, ['-conf', 'dosbox.conf'], { cwd: dir, env, stdio: 'ignore' });
}

async function encode(dir, video) {
  const [capture] = readdirSync(join(dir, 'capture'))
    .filter((name) => name.endsWith('.avi'))
    .map((name) => join(dir, 'capture', name))
    .sort((a, b) => statSync(b).size - statSync(a).size);
  const sound = readFileSync(join(dir, 'dosbox.conf'), 'utf8').includes('demosound=true');
  await execa('ffmpeg', [
    ...['-nostdin', '-v', 'error', '-i', capture, '-c:v', 'libx264', '-preset', 'veryfast'],
    ...['-pix_fmt', 'yuv420p', '-b:v', `${KILOBITS - (sound ? SOUND_KILOBITS : 0)}k`, '-filter:v', DOUBLE],
    ...(sound ? ['-c:a', 'aac', '-b:a', `${SOUND_KILOBITS}k`] : ['-an']),
    video,
  ]);
}
