import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { remembered } from './kept.js';
import { megabytes, printHeading, printRow } from './markdown.js';
import { measure } from './measure.js';
import { recordAsOriginal } from './reference.js';
import { SCENES } from './scenes.js';
import { inStudio } from './studio.js';
import { psnr } from './support.js';

export const HEADING = ['scene', 'method', 'wall', 'CPU', 'peak memory', 'size', 'PSNR'];

export async function compareScenes(options) {
  printHeading(HEADING);
  for (const scene of SCENES) {
    if (!options.scenes.includes(scene.name) || !options.images.includes(scene.image)) continue;
    const seconds = scene.target ? options.duration : options.sample;
    await inStudio(scene, options, (studio) => compare(scene, seconds, studio, options)).catch((error) => {
      printRow([`${scene.title}, ${scene.image}`, 'failed']);
      console.error(error.message);
      process.exitCode = 1;
    });
  }
}

/** Prints and returns the figures of dotscr and, if wanted or kept, of the original's method. */
export async function compare(scene, seconds, studio, options) {
  const { dosbox } = await studio.dotscr('setup');
  const sample = options.psnr ? options.sample : 0;
  const timed = await measure(async () => ({ video: await studio.run(seconds) }));
  // A lossless copy would slow the timed run. A second run of the recipe has the same frames.
  const capture = join(studio.home, 'capture.mkv');
  const { cut } = JSON.parse(readFileSync(join(dirname(timed.result.video), 'run.json'), 'utf8')).recipe;
  const from = cut?.from ?? 0;
  if (sample) await studio.run(Math.ceil(sample + from), '--no-check', '--keep-capture', capture);
  const ours = await figures({ ...timed, result: { ...timed.result, capture, from } }, sample);
  const title = `${scene.title}, ${scene.image}, ${seconds} s`;
  printRow([title, 'dotscr', ...cells(ours)]);

  const theirs = await remembered(options, `${title}, seed ${scene.seed ?? 1}`, async () => {
    const dir = await studio.stage();
    return figures(await measure(() => recordAsOriginal(dosbox, dir, seconds)), options.sample);
  });
  if (!theirs) return { title, ours };
  printRow(['', 'original', ...cells(theirs)]);
  const ratios = ['wall', 'cpu', 'memory', 'size'].map(
    (key) => `**${(theirs[key] / ours[key]).toFixed(1)}**`,
  );
  printRow(['', 'original / dotscr', ...ratios, '']);
  return { title, ours, theirs };
}

async function figures({ wall, cpu, memory, result: { video, capture, from } }, seconds) {
  // JSON has no Infinity, which a lossless clip would score.
  const decibels = seconds ? Math.min(99, await psnr(video, capture, { seconds, from })) : null;
  return { wall, cpu, memory, size: statSync(video).size, decibels };
}

function cells({ wall, cpu, memory, size, decibels }) {
  const times = [wall, cpu].map((time) => `${time.toFixed(1)} s`);
  return [...times, megabytes(memory), megabytes(size), decibels ? `${decibels.toFixed(1)} dB` : ''];
}
