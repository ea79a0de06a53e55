import { rename, rm } from 'node:fs/promises';
import { extname, resolve } from 'node:path';
import type { Context } from '../../system/context.js';
import { Failure, messageOf, UsageError } from '../../system/errors.js';
import { ranOutOfSpace, within } from '../../system/child.js';
import type { Conversion } from './arguments.js';
import { ffmpegFailed, ffmpegHung, startFfmpeg } from './ffmpeg.js';

const PATIENCE = 120_000;

/** Undoes the doubling, which only served H.264's chroma. Screens that were too large to double stay. */
const TO_SCREEN_SIZE =
  "scale='if(eq(iw,1280)*eq(ih,960),640,iw)':-1:flags=neighbor+accurate_rnd+full_chroma_int";

const FORMATS: Record<string, Omit<Conversion, 'input' | 'output'>> = {
  '.gif': {
    // Browsers slow down a GIF faster than 50 fps. One palette for the whole clip would need all of it in
    // memory, so each frame gets its own.
    filters: [
      `fps=25,${TO_SCREEN_SIZE},format=bgra,split[a][b];[a]palettegen=stats_mode=single:reserve_transparent=0[p];` +
        '[b][p]paletteuse=new=1:dither=none',
    ],
    videoCodec: 'gif',
    options: ['-loop', '0'],
    format: 'gif',
  },
  '.webm': {
    filters: [],
    videoCodec: 'libvpx-vp9',
    sound: { codec: 'libopus', kilobits: 128 },
    options: [
      '-vsync',
      'passthrough',
      '-deadline',
      'realtime',
      '-cpu-used',
      '7',
      '-row-mt',
      '1',
      '-crf',
      '18',
      '-b:v',
      '0',
    ],
    format: 'webm',
  },
};

/** Writes a clip as the `.gif` or `.webm` file `out`. */
export async function convertClip(
  mp4: string,
  out: string,
  { ffmpeg }: { ffmpeg: string },
  { signal }: Context,
): Promise<void> {
  const format = FORMATS[extname(out).toLowerCase()];
  if (!format)
    throw new UsageError(`Cannot convert a clip to ${out}: expected a name ending in .gif or .webm.`);
  // Whatever is at `out` survives a failure.
  const draft = `${resolve(out)}.${process.pid}.tmp`;
  const options = [...format.options, '-progress', 'pipe:3'];
  const conversion = { ...format, options, input: `file:${resolve(mp4)}`, output: draft };
  const child = startFfmpeg(ffmpeg, conversion, { channel: true, signal });
  try {
    const hung = (): Error => ffmpegHung(PATIENCE);
    while (await within(PATIENCE, child.read(), hung));
    const end = await within(PATIENCE, child.ended, hung);
    signal.throwIfAborted();
    if (!end.ok || ranOutOfSpace(end)) throw ffmpegFailed(end, out);
    await rename(draft, out).catch((error: unknown) => {
      throw new Failure(`Cannot write ${out} (${messageOf(error)}). Choose another --out.`);
    });
  } finally {
    await child.kill();
    await rm(draft, { force: true }).catch(() => {});
  }
}
