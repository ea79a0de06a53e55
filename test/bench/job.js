import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { exactFrames, psnrOf } from './exact-frames.js';
import { decibels, megabytes, printRow, seconds } from './markdown.js';
import { measure } from './measure.js';
import { originalSeconds } from './reference.js';
import { inStudio } from './studio.js';
import { probe, STAND_INS } from './support.js';

const TAP = new URL('tap.js', import.meta.url).href;

export const HEADING = [
  ...['scene', 'length', 'wall', 'CPU', 'peak memory', 'size', 'copies', 'PSNR, median', 'PSNR, lowest'],
  ...['original', 'original / dotscr', 'other checkout'],
];

/** Prints and returns a scene's figures: dotscr's, the original method's, and those of the other checkout. */
export async function measureJob(scene, options) {
  const job = await inStudio(scene, options, async (studio) => {
    const { video, ...figures } = await timePost(studio, options);
    const { recipe } = JSON.parse(readFileSync(join(dirname(video), 'run.json'), 'utf8'));
    // A clip that its size ended is less work, so it would flatter this checkout.
    const other = options.against && !recipe.stop ? await timeOtherCheckout(scene, options) : undefined;
    const length = (await probe(video)).seconds;
    const frames = await replayFrames(studio, basename(dirname(video)));
    const original = await originalSeconds(length, frames, studio.home);
    return { ...figures, ...(await psnrOf(video, frames)), length, original, other };
  });
  printRow([
    scene.title,
    ...[job.length, job.wall, job.cpu].map(seconds),
    ...[job.memory, job.size].map(megabytes),
    job.copies,
    ...[job.median, job.lowest].map(decibels),
    ...[seconds(job.original), `**${(job.original / job.wall).toFixed(1)}**`],
    job.other ? seconds(job.other) : '',
  ]);
  return job;
}

async function timeOtherCheckout(scene, options) {
  const other = { ...options, checkout: options.against };
  return (await inStudio(scene, other, (studio) => timePost(studio, options))).wall;
}

/** The exact frames come from a replay, since saving them would add to the time and memory of the measured run. */
async function replayFrames({ home, dotscrWith }, id) {
  const folder = join(home, 'frames');
  const tapped = { NODE_OPTIONS: `--import ${TAP}`, BENCH_FRAMES: folder };
  await dotscrWith(tapped, 'replay', id, '--out', join(home, 'replayed.mp4'));
  return exactFrames(folder);
}

/** Times `dotscr run`, from its start until X, Bluesky and Mastodon have the post. */
async function timePost(studio, { duration }) {
  // Whatever a checkout has to build is built before the clock starts.
  await studio.dotscr('setup');
  const standIns = await Promise.all(Object.values(STAND_INS).map((start) => start()));
  // A network's own time for processing is not ours, and the original's method has none either.
  const settings = { DOTSCR_POST_POLL_INTERVAL: '0.01', DOTSCR_RECORD_DURATION: String(duration) };
  const env = Object.assign(settings, ...standIns.map((each) => each.env));
  const { result, ...costs } = await measure(() => studio.post(env)).finally(() =>
    Promise.all(standIns.map(({ server }) => server.close())),
  );
  const clip = readFileSync(result.video);
  const copies = standIns.filter((standIn) => !clip.equals(standIn.posts()[0].video)).length;
  return { ...costs, video: result.video, size: clip.length, copies };
}
