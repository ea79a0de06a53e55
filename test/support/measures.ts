import { execa } from 'execa';
import { decodeSound, frameTimes, probe } from './video.js';

/**
 * The RGB PSNR in dB of a clip's frames, decoded as tagged, against a lossless capture enlarged to its size. It compares
 * every `step`th sixtieth of a second, and counts a lossless one as 99. The clip starts `from` seconds into the capture.
 */
async function psnrOfFrames(clip, capture, { step = 7, from = 0 } = {}) {
  const { width, height } = (await probe(clip)).video;
  const exact = 'flags=neighbor+accurate_rnd+full_chroma_int';
  const sampled = `framestep=${step},scale=${width}:${height}:${exact},format=gbrp`;
  const late = `trim=start_frame=${Math.round(from * 60)},setpts=PTS-STARTPTS`;
  const graph = `[0:v]fps=60,${sampled}[a];[1:v]fps=60,${late},${sampled}[b];[a][b]psnr=shortest=1:stats_file=-`;
  const args = ['-v', 'error', '-i', clip, '-i', capture, '-lavfi', graph, '-an', '-f', 'null', '-'];
  const { stdout } = await execa('ffmpeg', args);
  return Array.from(stdout.matchAll(/psnr_avg:(\S+)/g), ([, value]) =>
    value === 'inf' ? 99 : Number(value),
  );
}

/** The median and the lowest PSNR. The step is prime, so that it keeps time with no saver. */
export async function psnrSpread(clip, capture, options = {}) {
  const sorted = (await psnrOfFrames(clip, capture, { step: 23, ...options })).sort((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], lowest: sorted[0] };
}

/** The lowest PSNR of a short clip. */
export async function psnr(clip, capture, options = {}) {
  return (await psnrSpread(clip, capture, { step: 7, ...options })).lowest;
}

/** The seconds at which the flashes and the beeps of the `sync` test card begin. */
export async function flashesAndBeeps(clip) {
  const tiny = ['-vf', 'scale=1:1', '-fps_mode', 'passthrough', '-pix_fmt', 'gray', '-f', 'rawvideo', '-'];
  const options = { encoding: 'buffer', stripFinalNewline: false };
  const { stdout: greys } = await execa('ffmpeg', ['-v', 'error', '-i', clip, ...tiny], options);
  const flashes = (await frameTimes(clip)).filter(
    (_, index) => greys[index] > 128 && greys[index - 1] <= 128,
  );

  const beeps = [];
  let lastLoud = 0;
  (await decodeSound(clip)).forEach((sample, index) => {
    if (Math.abs(sample) < 0.02) return;
    if (index - lastLoud > 44_100 / 4) beeps.push(index / 44_100);
    lastLoud = index;
  });
  return { flashes, beeps };
}

/** By how many seconds the last beep follows the flash that belongs to it. */
export function lastLag({ flashes, beeps }) {
  const lags = flashes.map((flash) => beeps.at(-1) - flash);
  return lags.reduce((least, lag) => (Math.abs(lag) < Math.abs(least) ? lag : least));
}

/** The integrated loudness in LUFS, and the true peak in dBFS. */
export async function soundLevel(clip) {
  const { stderr } = await execa('ffmpeg', [
    '-nostats',
    '-i',
    clip,
    '-vn',
    '-af',
    'ebur128=peak=true',
    '-f',
    'null',
    '-',
  ]);
  const [, lufs, peak] = /Summary.*\bI: +(\S+) LUFS.*Peak: +(\S+) dBFS/s.exec(stderr).map(Number);
  return { lufs, peak };
}
