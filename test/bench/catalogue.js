import { seededRandom } from '../../dist/src/system/random.js';
import { megabytes, printHeading, printRow } from './markdown.js';
import { compare, HEADING } from './speed.js';
import { inStudio } from './studio.js';

/** Compares the two methods on picks that a bot would make: by weight, with random settings and themes. */
export async function compareCatalogue(options) {
  printHeading(HEADING);
  const random = seededRandom(options.seed, 'benchmark');
  const results = [];
  // A pick that the check rejects makes no clip, so another takes its place.
  for (let tries = 0; results.length < options.picks && tries < 2 * options.picks; tries++) {
    const seed = random.integer(0, 2 ** 32 - 1);
    const scene = { image: options.payloads ? 'windows' : 'demo', args: [], seed };
    const { unit, module } = await inStudio(scene, options, (studio) => studio.pick());
    Object.assign(scene, { title: `${unit} ${module}`, args: ['--unit', unit, '--module', module] });
    try {
      results.push(
        await inStudio(scene, options, (studio) => compare(scene, options.duration, studio, options)),
      );
    } catch (error) {
      printRow([`${scene.title}, seed ${seed}`, 'no clip']);
      console.error(error.stderr ?? error.message);
    }
  }
  if (results.length < options.picks) process.exitCode = 1;
  if (results.length > 0) summarise(results, options);
}

function summarise(results, { seed, duration }) {
  const methods = results.every(({ theirs }) => theirs) ? ['ours', 'theirs'] : ['ours'];
  const all = (method, key) => results.map((result) => result[method][key]).sort((a, b) => a - b);
  const mean = (method, key) => all(method, key).reduce((sum, each) => sum + each) / results.length;
  const row = (name, cell) => printRow([name, ...methods.map(cell)]);

  const heading = `${results.length} picks of ${duration} s, seed ${seed}`;
  printHeading([heading, 'dotscr', 'original'].slice(0, methods.length + 1));
  row('wall time, mean', (method) => `${mean(method, 'wall').toFixed(1)} s`);
  row('wall time, longest', (method) => `${all(method, 'wall').at(-1).toFixed(1)} s`);
  row('CPU time, mean', (method) => `${mean(method, 'cpu').toFixed(1)} s`);
  row('peak memory, highest', (method) => megabytes(all(method, 'memory').at(-1)));
  row('size, mean', (method) => megabytes(mean(method, 'size')));
  for (const [name, at] of Object.entries({ median: results.length >> 1, lowest: 0 }))
    row(`PSNR, ${name}`, (method) => all(method, 'decibels')[at]?.toFixed(1).concat(' dB') ?? '');
  if (methods.length === 1) return;

  const ratio = ({ ours, theirs }) => theirs.wall / ours.wall;
  const [worst] = results.toSorted((a, b) => ratio(a) - ratio(b));
  const overall = (key) => (mean('theirs', key) / mean('ours', key)).toFixed(1);
  console.log(
    `\nThe original's method takes ${overall('wall')} times the wall time and ${overall('cpu')} times the CPU time. ` +
      `The worst ratio of wall times is ${ratio(worst).toFixed(1)} (${worst.title}).`,
  );
}
