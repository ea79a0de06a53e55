import { sandbox } from '../support/sandbox.js';
import { decodeFrames } from '../support/video.js';

export const lit = (...rgb) => Math.max(...rgb) > 64;
export const near =
  (colour) =>
  (...rgb) =>
    rgb.every((value, i) => Math.abs(value - colour[i]) < 24);

/** Records a unit, and decodes `count` frames, a fifth of a second apart. */
export async function record(unit, settings, { seconds = 0.5, count = 3, flags = [] } = {}) {
  const sets = Object.entries(settings).flatMap(([key, value]) => ['--set', `${key}=${value}`]);
  const run = ['run', '--unit', unit, '--seed', '5', '--duration', `${seconds}`, ...sets, ...flags];
  const { video, image } = await sandbox().json(run);
  return { video, image, frames: count ? await decodeFrames(video, { fps: 5, count }) : [] };
}

/** The indexes of the pixels that pass `test`. */
export function pixelsOf({ rgb }, test) {
  const found = new Set();
  for (let at = 0; at < rgb.length; at += 3) if (test(rgb[at], rgb[at + 1], rgb[at + 2])) found.add(at / 3);
  return found;
}
