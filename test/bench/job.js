import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { megabytes, printRow } from './markdown.js';
import { measure } from './measure.js';
import { inStudio } from './studio.js';
import { psnrSpread, STAND_INS } from './support.js';

export const HEADING = [
  'scene',
  'wall',
  'CPU',
  'peak memory',
  'size',
  'copies',
  'PSNR, median',
  'PSNR, lowest',
];

/** Prints and returns the figures of `dotscr run`, from its start until X, Bluesky and Mastodon have the post. */
export function measureJob(scene, options) {
  return inStudio(scene, options, async (studio) => {
    const standIns = await Promise.all(Object.values(STAND_INS).map((start) => start()));
    // A network's own time for processing is not ours, and the original's method has none either.
    const env = Object.assign({ DOTSCR_POST_POLL_INTERVAL: '0.01' }, ...standIns.map((each) => each.env));
    const { result, ...costs } = await measure(() => studio.post(scene.seconds, env)).finally(() =>
      Promise.all(standIns.map(({ server }) => server.close())),
    );
    const clip = readFileSync(result.video);
    const copies = standIns.filter((standIn) => !clip.equals(standIn.posts()[0].video)).length;

    // A lossless copy would slow the timed run, and a replay has the same frames.
    const capture = join(studio.home, 'capture.mkv');
    if (options.psnr) await studio.dotscr('replay', result.id, '--keep-capture', capture);
    const { median, lowest } = options.psnr ? await psnrSpread(result.video, capture) : {};

    const times = [costs.wall, costs.cpu].map((time) => `${time.toFixed(1)} s`);
    const sizes = [costs.memory, clip.length].map(megabytes);
    printRow([scene.title, ...times, ...sizes, copies, decibels(median), decibels(lowest)]);
    return { scene, ...costs, size: clip.length, copies, median, lowest };
  });
}

export const decibels = (value) => (value ? `${value.toFixed(1)} dB` : '');
