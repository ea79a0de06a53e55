import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ensureX264 } from '../../../src/emulator/x264-build.js';
import { everyRow } from '../../../src/steps/encode/canvas.js';
import { ffmpegOptions } from '../../../src/steps/encode/ffmpeg.js';
import { H264Writer } from '../../../src/steps/encode/h264-writer.js';
import { doubledPainter } from '../../../src/steps/encode/painters.js';
import { Timeline } from '../../../src/steps/encode/timeline.js';
import { startFfmpegX264, startOwnX264 } from '../../../src/steps/encode/x264.js';
import { sandbox, testContext } from '../../support/sandbox.js';

/**
 * Has x264 encode a small screen, as it does a clip. `draw(pixels, number)` changes the screen, and may give the spans.
 * `wanted` has each frame's raw picture.
 */
export async function encodePictures(size, frames, draw, options = {}) {
  const { painterFor = doubledPainter, own = true, maxBytes = Infinity, constantRate } = options;
  const box = sandbox();
  const ffmpeg = ffmpegOptions(box.config(), testContext().signal);
  const painter = painterFor(size);
  const x264 = own
    ? startOwnX264((await ensureX264(box.config().paths.cache, ffmpeg.signal)).path, painter, ffmpeg)
    : startFfmpegX264(painter, ffmpeg);
  const output = join(box.home, 'picture');
  // A queue of the usual size would hold seconds of so small a screen.
  const writer = new H264Writer(
    { ...x264, queueBytes: 0 },
    { ...painter, output, maxBytes, soundKilobits: 0 },
    ffmpeg,
  );
  const timeline = new Timeline(writer, constantRate);
  const pixels = new Uint32Array(size.width * size.height);
  const wanted = [];
  for (let number = 0; number < frames; number++) {
    await timeline.advanceTo(number);
    const drawn = draw(pixels, number);
    const spans = (number > 0 && drawn) || everyRow(size);
    painter.paint({ pixels, palette: null, spans });
    timeline.change(spans);
    wanted.push(Buffer.from(painter.bytes));
  }
  await timeline.finish(frames);
  return { output, wanted, fullAt: writer.fullAt };
}

/** Each stored frame as raw NV12. */
export function decodePictures({ output, wanted: [{ length }] }) {
  const raw = '-fps_mode passthrough -pix_fmt nv12 -f rawvideo -'.split(' ');
  const all = execFileSync('ffmpeg', ['-v', 'error', '-i', output, ...raw], { maxBuffer: 2e8 });
  return Array.from({ length: all.length / length }, (_, at) => all.subarray(at * length, (at + 1) * length));
}

/** The PSNR in RGB of a raw NV12 picture, by what BT.709 makes of an error in luma and in chroma. */
export function decibels(found, wanted) {
  const luma = (wanted.length * 2) / 3;
  let error = 0;
  for (let at = 0; at < wanted.length; at++)
    error += (found[at] - wanted[at]) ** 2 * (at < luma ? 1.36 : 4 * 1.335);
  return 10 * Math.log10((255 ** 2 * luma) / error);
}

/** Fills pixels with random colours, the same on every run. */
export function fillWithNoise(pixels, seed) {
  for (let at = 0, state = Math.imul(seed + 1, 0x9e3779b1); at < pixels.length; at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    pixels[at] = state >>> 8;
  }
}
