import { seededRandom } from '../../dist/src/system/random.js';
import { decibels, HEADING, measureJob } from './job.js';
import { megabytes, printHeading, printRow } from './markdown.js';
import { originalFigures } from './reference.js';
import { SCENES } from './scenes.js';
import { inStudio } from './studio.js';

/** Compares the two methods on picks that a bot would make: by weight, with random settings and themes. */
export async function compareCatalogue(options) {
  printHeading(HEADING);
  const random = seededRandom(options.seed, 'benchmark');
  const jobs = [];
  // A pick that the check rejects makes no clip, so another takes its place.
  for (let tries = 0; jobs.length < options.picks && tries < 2 * options.picks; tries++) {
    const seed = random.integer(0, 2 ** 32 - 1);
    const scene = { image: options.payloads ? 'windows' : 'demo', args: [], seed, seconds: options.duration };
    const { unit, module } = await inStudio(scene, options, (studio) => studio.pick());
    Object.assign(scene, { title: `${unit} ${module}`, args: ['--unit', unit, '--module', module] });
    jobs.push(...(await tryJob(scene, options)));
  }
  if (jobs.length < options.picks) process.exitCode = 1;
  if (jobs.length === 0) return;
  summarise(jobs, options);
  await compareWithOriginal(jobs, options);
}

export async function compareScenes(options) {
  printHeading(HEADING);
  const scenes = SCENES.filter(
    ({ name, image }) => options.scenes.includes(name) && options.images.includes(image),
  );
  const jobs = [];
  for (const scene of scenes) {
    const seconds = scene.target ? options.duration : options.sample;
    jobs.push(...(await tryJob({ ...scene, title: `${scene.title} (${scene.image})`, seconds }, options)));
  }
  if (jobs.length < scenes.length) process.exitCode = 1;
  await compareWithOriginal(jobs, options);
}

async function tryJob(scene, options) {
  try {
    return [await measureJob(scene, options)];
  } catch (error) {
    printRow([`${scene.title}, seed ${scene.seed ?? 1}`, 'no post']);
    console.error(error.stderr ?? error.message);
    return [];
  }
}

const all = (figures, key) => figures.map((each) => each[key]);
const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const mean = (figures, key) => sum(all(figures, key)) / figures.length;
const seconds = (time) => `${time.toFixed(1)} s`;

function summarise(jobs, { seed, duration }) {
  printHeading([`${jobs.length} picks of ${duration} s, seed ${seed}`, 'dotscr']);
  printRow(['wall time, mean', seconds(mean(jobs, 'wall'))]);
  printRow(['wall time, longest', seconds(Math.max(...all(jobs, 'wall')))]);
  printRow(['CPU time, mean', seconds(mean(jobs, 'cpu'))]);
  printRow(['peak memory, highest', megabytes(Math.max(...all(jobs, 'memory')))]);
  printRow(['size, mean', megabytes(mean(jobs, 'size'))]);
  printRow(['size, largest', megabytes(Math.max(...all(jobs, 'size')))]);
  printRow(['copies made', sum(all(jobs, 'copies'))]);
  printRow(["PSNR, lowest of the clips' medians", decibels(Math.min(...all(jobs, 'median')))]);
  printRow(['PSNR, lowest of any frame', decibels(Math.min(...all(jobs, 'lowest')))]);
}

async function compareWithOriginal(jobs, options) {
  const originals = await originalFigures(all(jobs, 'scene'), options);
  if (jobs.length === 0 || !originals.every(Boolean)) return;
  const row = (name, wall, of) =>
    printRow([
      name,
      ...[wall, of('wall'), of('recording')].map(seconds),
      megabytes(of('size')),
      `**${(of('wall') / wall).toFixed(1)}**`,
    ]);
  printHeading(['scene', 'dotscr', 'original', 'its recording', 'its size', 'original / dotscr']);
  jobs.forEach(({ scene, wall }, index) => row(scene.title, wall, (key) => originals[index][key]));
  row('mean', mean(jobs, 'wall'), (key) => mean(originals, key));
}
