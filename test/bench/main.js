// The benchmark: dotscr against the original bot's method. docs/how-it-works.md explains it.
import { existsSync, readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { ahead } from './ahead.js';
import { drift, listUnits, memory, noise } from './limits.js';
import { printHeading, printRow } from './markdown.js';
import { SCENES } from './scenes.js';
import { compareCatalogue, compareScenes } from './speed.js';

const LIMITS = { memory, noise, drift, 'list-units': listUnits, ahead };
const COMPARISONS = { catalogue: compareCatalogue, scenes: compareScenes };
const PARTS = [...Object.keys(COMPARISONS), ...Object.keys(LIMITS), 'extras'];
const QUICK = { picks: 6, duration: 20 };
const NAMES = [...new Set(SCENES.map(({ name }) => name))];

const options = new Command('npm run bench --')
  .option('--picks <number>', 'how many random picks to record', between(1, 1000), 20)
  .option('--seed <number>', 'decides the picks', between(0, 2 ** 32 - 1), 1)
  .option('--duration <seconds>', "the clips' length", between(2, 360), 139)
  .option('--payloads <dir>', 'a payloads folder with real Windows', process.env.DOTSCR_TEST_PAYLOADS)
  .option('--images <names>', 'demo, windows or both', someOf(['demo', 'windows']))
  .option('--scenes <names>', 'which to compare', someOf(NAMES), NAMES)
  .option('--parts <names>', 'which to run', someOf(PARTS), ['catalogue'])
  .option('--against <checkout>', 'also time this built checkout of dotscr on the same picks', builtCheckout)
  .addOption(new Option('--quick', 'a few short picks, for tuning').implies(QUICK))
  .hook('preAction', (command) => {
    const { images, payloads } = command.opts();
    if (images?.includes('windows') && !payloads) command.error('--images windows needs --payloads.');
  })
  .action(() => {})
  .parse()
  .opts();
options.images ??= options.payloads ? ['demo', 'windows'] : ['demo'];
// The extras look there.
if (options.payloads) process.env.DOTSCR_TEST_PAYLOADS = options.payloads;

console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.versions.node}.`);
for (const [part, compare] of Object.entries(COMPARISONS))
  if (options.parts.includes(part)) await compare(options);
if (options.parts.some((part) => !(part in COMPARISONS))) printHeading(['measure', 'result']);
for await (const { name, value } of otherRows()) printRow([name, value]);

async function* otherRows() {
  for (const [part, rows] of Object.entries(LIMITS))
    if (options.parts.includes(part)) yield* await rows(options);
  if (!options.parts.includes('extras')) return;
  for (const file of readdirSync(new URL('.', import.meta.url)).sort()) {
    if (/^extra-.*\.js$/.test(file)) yield* await (await import(`./${file}`)).default(options);
  }
}

function between(least, most) {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Expected a whole number from ${least} to ${most}.`);
  };
}

function builtCheckout(path) {
  if (existsSync(resolve(path, 'dist'))) return resolve(path);
  throw new InvalidArgumentError('Expected a checkout in which "npm run build" has been run.');
}

function someOf(known) {
  return (text) => {
    const names = text.split(',');
    if (names.every((name) => known.includes(name))) return names;
    throw new InvalidArgumentError(`Expected some of ${known.join(', ')}, with commas between.`);
  };
}
