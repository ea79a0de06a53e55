import { megabytes, seconds } from './markdown.js';
import { measure } from './measure.js';
import { inStudio } from './studio.js';
import { flashesAndBeeps, lastLag, probe } from './support.js';

export function memory(options) {
  const scene = { args: ['--unit', 'SSSTARS', '--set', 'Density=25'] };
  return inStudio(scene, options, async ({ run }) => {
    const rows = [];
    for (const length of [options.duration, options.duration * 10]) {
      const { memory } = await measure(() => run(length));
      rows.push({ name: `peak memory, ${length} s of Starfield at Density 25`, value: megabytes(memory) });
    }
    return rows;
  });
}

export function noise(options) {
  return inStudio({ card: 'noise' }, options, async ({ post }) => {
    const { result, memory } = await measure(() =>
      post({ DOTSCR_RECORD_DURATION: String(options.duration) }),
    );
    const clip = await probe(result.video);
    const name = `up to ${options.duration} s of full-screen noise`;
    return [
      { name: `${name}: size`, value: `${megabytes(clip.bytes)} for ${seconds(clip.seconds)}` },
      { name: `${name}: peak memory`, value: megabytes(memory) },
    ];
  });
}

export function drift(options) {
  return inStudio({ card: 'sync', instance: { sound: true } }, options, async ({ run }) => {
    const lag = lastLag(await flashesAndBeeps(await run(options.duration, '--no-check')));
    const name = `sound behind picture at the end of ${options.duration} s (a frame is 16.7 ms)`;
    return [{ name, value: `${(lag * 1000).toFixed(1)} ms` }];
  });
}

export function listUnits(options) {
  return inStudio({}, options, async ({ dotscr }) => {
    const times = [];
    while (times.length < 7) times.push((await measure(() => dotscr('list-units'))).wall);
    return [{ name: 'list-units, median of 7', value: `${times.sort((a, b) => a - b)[3].toFixed(2)} s` }];
  });
}
