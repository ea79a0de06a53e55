// Loaded ahead of dotscr with --import: saves some of the exact frames that the encoder gets. That costs the timed
// run a few tenths of a second, where a replay would take as long as the run.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ClipEncoder } from '../../dist/src/steps/encode/clip-encoder.js';
import { isInSample, PSNR_STEP } from './sampling.js';

const folder = process.env.BENCH_FRAMES;
const { frame, tick } = ClipEncoder.prototype;
let [encoder, unsaved, nextStep] = [];

function save(time) {
  const now = Math.round(time * 60);
  if (!unsaved || (now < nextStep && !isInSample(now))) return;
  if (now >= nextStep) nextStep = now + PSNR_STEP;
  const file = join(folder, String(Math.round(unsaved.time * 60)));
  const { width, height, text, palette, pixels } = unsaved;
  // The pixels are written as they are, since copies of them would add to the memory that is being measured.
  writeFileSync(`${file}.json`, JSON.stringify({ width, height, text, palette: palette && [...palette] }));
  writeFileSync(file, pixels);
  unsaved = undefined;
}

ClipEncoder.prototype.frame = function (picture) {
  // A new encoder is a new try.
  if (encoder !== this) {
    [encoder, nextStep] = [this, 0];
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
  }
  unsaved = picture;
  save(picture.time);
  return frame.call(this, picture);
};

ClipEncoder.prototype.tick = function (time) {
  save(time);
  return tick.call(this, time);
};
