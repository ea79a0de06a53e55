import { execa } from 'execa';

/** Converts by the file's own colour tags, without smoothing the chroma. */
const EXACT = 'flags=neighbor+accurate_rnd+full_chroma_int';

/** ffprobe's view of a file: `video` and `audio` (or undefined) are its streams. */
export async function probe(file) {
  const { stdout } = await execa('ffprobe', [
    '-v',
    'error',
    '-show_streams',
    '-show_format',
    '-of',
    'json',
    file,
  ]);
  const { streams, format } = JSON.parse(stdout);
  const [video, audio] = ['video', 'audio'].map((type) =>
    streams.find((stream) => stream.codec_type === type),
  );
  return { video, audio, seconds: Number(format.duration), bytes: Number(format.size) };
}

/** The time of each stored frame, in seconds. */
export async function frameTimes(file) {
  const query = ['-select_streams', 'v', '-show_entries', 'packet=pts_time', '-of', 'csv=p=0'];
  const { stdout } = await execa('ffprobe', ['-v', 'error', ...query, file]);
  return stdout
    .split('\n')
    .filter(Boolean)
    .map(parseFloat)
    .sort((a, b) => a - b);
}

/** The picture that shows at a second of a video; or a PNG's. See `decodeFrames`. */
export async function frameAt(file, seconds = 0, options = {}) {
  const index = (await frameTimes(file)).findLastIndex((time) => time <= seconds + 1e-3);
  const select = `select=eq(n\\,${Math.max(0, index)})`;
  return (await decodeFrames(file, { ...options, select, count: 1 }))[0];
}

/**
 * Pictures as `{ width, height, rgb, at(x, y) }`, where `at` gives `[red, green, blue]`. A doubled clip comes
 * back at the screen's 640x480 unless `doubled` is set. Without `fps`, every stored frame, at 1 MB each.
 */
export async function decodeFrames(file, { fps = 0, count = 0, doubled = false, select = '' } = {}) {
  const { video } = await probe(file);
  const shrink = !doubled && video.width === 1280 && video.height === 960 ? 2 : 1;
  const [width, height] = [video.width / shrink, video.height / shrink];
  const filters = [select, fps && `fps=${fps}:round=up`, `scale=${width}:${height}:${EXACT}`].filter(Boolean);
  const limit = count ? ['-frames:v', String(count)] : [];
  const raw = await decode(file, [
    '-vf',
    filters.join(','),
    '-fps_mode',
    'passthrough',
    ...limit,
    '-pix_fmt',
    'rgb24',
    '-f',
    'rawvideo',
  ]);
  const size = width * height * 3;
  return Array.from({ length: raw.length / size }, (_, index) => {
    const rgb = raw.subarray(index * size, (index + 1) * size);
    return {
      width,
      height,
      rgb,
      at: (x, y) => [...rgb.subarray((y * width + x) * 3, (y * width + x + 1) * 3)],
    };
  });
}

/** How many pixels pass `test(red, green, blue)`. */
export function countPixels({ rgb }, test) {
  let count = 0;
  for (let at = 0; at < rgb.length; at += 3) if (test(rgb[at], rgb[at + 1], rgb[at + 2])) count++;
  return count;
}

/** The sound in mono, as 44,100 numbers from -1 to 1 for each second. */
export async function decodeSound(file) {
  const raw = await decode(file, ['-vn', '-ac', '1', '-ar', '44100', '-f', 'f32le']);
  return new Float32Array(Uint8Array.from(raw).buffer);
}

/** Root mean square: under 0.001 is silence. */
export function loudness(samples) {
  return Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);
}

async function decode(file, options) {
  const args = ['-v', 'error', '-threads', '1', '-i', file, ...options, '-'];
  const { stdout } = await execa('ffmpeg', args, {
    encoding: 'buffer',
    maxBuffer: 1e9,
    stripFinalNewline: false,
  });
  return Buffer.from(stdout.buffer, stdout.byteOffset, stdout.length);
}
