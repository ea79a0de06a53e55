import { seededRandom } from '../../dist/src/system/random.js';
import { HEADING, measureJob } from './job.js';
import { decibels, megabytes, printHeading, printRow, seconds } from './markdown.js';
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
    const scene = { image: options.payloads ? 'windows' : 'demo', args: [], seed };
    const { unit, module } = await inStudio(scene, options, (studio) => studio.pick());
    Object.assign(scene, { title: `${unit} ${module}`, args: ['--unit', unit, '--module', module] });
    jobs.push(...(await tryJob(scene, options)));
  }
  if (jobs.length < options.picks) process.exitCode = 1;
  summarise(jobs, `picks of up to ${options.duration} s, seed ${options.seed}`);
}

export async function compareScenes(options) {
  printHeading(HEADING);
  const scenes = SCENES.filter(
    ({ name, image }) => options.scenes.includes(name) && options.images.includes(image),
  );
  const jobs = [];
  for (const scene of scenes)
    jobs.push(...(await tryJob({ ...scene, title: `${scene.title} (${scene.image})` }, options)));
  if (jobs.length < scenes.length) process.exitCode = 1;
  summarise(jobs, `scenes of up to ${options.duration} s`);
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

function summarise(jobs, title) {
  if (jobs.length === 0) return;
  const [lowest, highest] = [Math.min, Math.max].map((pick) => (key) => pick(...all(jobs, key)));
  printHeading([`${jobs.length} ${title}`, 'mean', 'worst']);
  printRow(['length', seconds(mean(jobs, 'length')), seconds(lowest('length'))]);
  printRow(['wall time', seconds(mean(jobs, 'wall')), seconds(highest('wall'))]);
  printRow(['CPU time', seconds(mean(jobs, 'cpu')), seconds(highest('cpu'))]);
  printRow(['peak memory', megabytes(mean(jobs, 'memory')), megabytes(highest('memory'))]);
  printRow(['size', megabytes(mean(jobs, 'size')), megabytes(highest('size'))]);
  printRow(['copies', mean(jobs, 'copies').toFixed(2), highest('copies')]);
  printRow(['PSNR, median', decibels(mean(jobs, 'median')), decibels(lowest('median'))]);
  printRow(['PSNR, lowest', decibels(mean(jobs, 'lowest')), decibels(lowest('lowest'))]);
  printRow(["the original's method", seconds(mean(jobs, 'original')), seconds(highest('original'))]);
  printRow(['original / dotscr', ...ratios(jobs, 'original', 'wall', Math.min)]);
  const compared = jobs.filter(({ other }) => other);
  if (compared.length === 0) return;
  const name = `dotscr / other checkout, ${compared.length} of full length`;
  printRow([name, ...ratios(compared, 'wall', 'other', Math.max)]);
}

/** The ratio of two figures' means, and the worst of the jobs' own ratios. */
function ratios(jobs, over, under, worst) {
  const each = jobs.map((job) => job[over] / job[under]);
  return [mean(jobs, over) / mean(jobs, under), worst(...each)].map((ratio) => ratio.toFixed(2));
}
