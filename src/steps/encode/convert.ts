import { copyFile } from 'node:fs/promises';
import { extname, resolve } from 'node:path';
import { flush, replaceBy } from '../../system/replace-file.js';
import { type Conversion, type FfmpegOptions, runFfmpeg } from './ffmpeg.js';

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
    videoCodec: 'libvpx-vp9',
    sound: { codec: 'libopus', kilobits: 128 },
    options: '-fps_mode passthrough -deadline realtime -cpu-used 7 -row-mt 1 -crf 18 -b:v 0'.split(' '),
    format: 'webm',
  },
};

/** Writes a clip as the `.mp4`, `.gif` or `.webm` file `out`. */
export function convertClip(mp4: string, out: string, ffmpeg: FfmpegOptions): Promise<void> {
  const format = FORMATS[extname(out).toLowerCase()];
  return replaceBy(resolve(out), async (output) => {
    if (format) await runFfmpeg({ ...format, input: `file:${resolve(mp4)}`, output }, ffmpeg, out);
    else await copyFile(mp4, output);
    await flush(output);
  });
}
