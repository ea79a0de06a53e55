// Loaded ahead of dotscr with --import: saves some of the exact frames that the encoder gets.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ClipEncoder } from '../../dist/src/steps/encode/clip-encoder.js';
import { isInSample, PSNR_STEP } from './sampling.js';

const folder = process.env.BENCH_FRAMES;
const { frame, tick } = ClipEncoder.prototype;
let unsaved;
let nextStep = 0;
mkdirSync(folder);

function save(time) {
  const now = Math.round(time * 60);
  if (!unsaved || (now < nextStep && !isInSample(now))) return;
  if (now >= nextStep) nextStep = now + PSNR_STEP;
  const file = join(folder, String(Math.round(unsaved.time * 60)));
  const { width, height, text, palette, pixels } = unsaved;
  writeFileSync(`${file}.json`, JSON.stringify({ width, height, text, palette: palette && [...palette] }));
  writeFileSync(file, pixels);
  unsaved = undefined;
}

ClipEncoder.prototype.frame = function (picture) {
  unsaved = picture;
  save(picture.time);
  return frame.call(this, picture);
};

ClipEncoder.prototype.tick = function (time) {
  save(time);
  return tick.call(this, time);
};
