import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { Canvas, everyRow } from '../../dist/src/steps/encode/canvas.js';
import { losslessPainter } from '../../dist/src/steps/encode/painters.js';
import { PSNR_STEP } from './sampling.js';
import { frameTimes, probe } from './support.js';

/** The frames that tap.js saved: their `numbers`, FFmpeg's options to `read` them, and the `bytesOf` each. */
export function exactFrames(folder) {
  const numbers = readdirSync(folder)
    .filter((name) => !name.endsWith('.json'))
    .map(Number)
    .sort((a, b) => a - b);
  const load = (number) => {
    const { palette, ...mode } = JSON.parse(readFileSync(join(folder, `${number}.json`), 'utf8'));
    const bytes = Uint8Array.from(readFileSync(join(folder, String(number))));
    const pixels = palette ? bytes : new Uint32Array(bytes.buffer);
    return { ...mode, pixels, palette: palette && Uint32Array.from(palette), spans: everyRow(mode) };
  };
  const canvas = new Canvas(load(0));
  const bytesOf = (number) => {
    const painter = losslessPainter(canvas);
    painter.paint({ ...canvas.fit(load(number)), spans: everyRow(canvas) });
    return painter.bytes;
  };
  const read = `-f rawvideo -pix_fmt bgr0 -s ${canvas.width}x${canvas.height} -framerate 60`.split(' ');
  return { numbers, read, bytesOf };
}

/** The median and the lowest RGB PSNR of a clip's frames. One that was left out has nothing to compare. */
export async function psnrOf(clip, { numbers, read, bytesOf }) {
  const stored = new Map((await frameTimes(clip)).map((time, index) => [Math.round(time * 60), index]));
  const compared = [];
  for (const number of numbers)
    if (stored.has(number) && number >= (compared.at(-1) ?? -Infinity) + PSNR_STEP) compared.push(number);

  const { width, height } = (await probe(clip)).video;
  const toRgb = `settb=1,setpts=N,scale=${width}:${height}:flags=neighbor+accurate_rnd+full_chroma_int,format=gbrp`;
  const select = `select='${isAmong(compared.map((number) => stored.get(number)))}'`;
  const graph = `[0:v]${select},${toRgb}[a];[1:v]${toRgb}[b];[a][b]psnr=stats_file=-`;
  const args = ['-v', 'error', '-i', clip, ...read, '-i', '-', '-lavfi', graph, '-an', '-f', 'null', '-'];
  const input = function* () {
    for (const number of compared) yield bytesOf(number);
  };
  const { stdout } = await execa('ffmpeg', args, { stdin: input() });
  const sorted = Array.from(stdout.matchAll(/psnr_avg:(\S+)/g), ([, value]) => Number(value) || 99);
  sorted.sort((a, b) => a - b);
  return { median: sorted[sorted.length >> 1], lowest: sorted[0] };
}

/** An expression of FFmpeg's for a sorted list of frames. It is a tree, since a long sum exceeds FFmpeg's depth. */
function isAmong(indices) {
  if (indices.length === 1) return `eq(n,${indices[0]})`;
  const half = indices.length >> 1;
  return `if(lt(n,${indices[half]}),${isAmong(indices.slice(0, half))},${isAmong(indices.slice(half))})`;
}
