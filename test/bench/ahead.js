import { seconds } from './markdown.js';
import { inStudio } from './studio.js';
import { STAND_INS } from './support.js';

/** With `[post] ahead = 1`, the time from starting `dotscr run` until X, Bluesky and Mastodon all have the clip. */
export async function* ahead(options) {
  for (const image of options.images) {
    const times = await inStudio({ image }, options, (studio) => timeRuns(studio, options));
    times.sort((a, b) => a - b);
    yield {
      name: `run with a clip ahead, until it is posted (${image}, ${times.length} clips of ${options.duration} s)`,
      value: `median ${seconds(times[times.length >> 1])}, worst ${seconds(times.at(-1))}`,
    };
  }
}

async function timeRuns(studio, { duration, picks }) {
  const standIns = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  // A network's own time for processing is not ours.
  const settings = {
    DOTSCR_POST_POLL_INTERVAL: '0.01',
    DOTSCR_POST_AHEAD: '1',
    DOTSCR_RECORD_DURATION: String(duration),
  };
  const env = Object.assign(settings, ...standIns.map((each) => each.env));
  const times = [];
  try {
    // The first run has no clip ahead. Each leaves one for the next.
    await studio.dotscrWith(env, 'run');
    while (times.length < picks) {
      const [next] = await studio.dotscr('upcoming');
      const start = Date.now();
      const { id } = await studio.dotscrWith(env, 'run');
      if (id !== next.id) throw new Error(`The run posted ${id}, not the upcoming ${next.id}.`);
      const arrivals = standIns.map(
        ({ server, postRoute }) =>
          server.requests.find(({ route, at }) => route === postRoute && at >= start).at,
      );
      times.push((Math.max(...arrivals) - start) / 1000);
    }
    return times;
  } finally {
    await Promise.all(standIns.map(({ server }) => server.close()));
  }
}
