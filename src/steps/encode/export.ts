import { copyFile } from 'node:fs/promises';
import { extname, join, resolve } from 'node:path';
import { FRAME_RATE } from '../../emulator/frame.js';
import { flush, replaceBy } from '../../system/replace-file.js';
import { withScratch } from '../../system/scratch.js';
import {
  COLOUR_TAGS,
  type Conversion,
  FAST_START,
  type FfmpegOptions,
  PICTURE_TAGS,
  runFfmpeg,
  VARIABLE_RATE,
} from './ffmpeg.js';
import { normalisedSound } from './loudness.js';
import { probeVideo } from './probe.js';
import { SOUND_KILOBITS } from './size.js';
import { isDoubled, rateLimit, X264_OPTIONS } from './x264.js';

/** Browsers slow down a GIF of more than 50 frames a second, and its times are in hundredths. */
const GIF_RATE = 25;
const TO_YUV = [
  'scale=flags=area+accurate_rnd:out_color_matrix=bt709:out_range=tv',
  'format=yuv420p',
  PICTURE_TAGS,
];

/** A file that the owner asked for. Its name's ending gives its format. */
export interface Export {
  out: string;
  /** The default is the screen's width for a GIF or a PNG, and the clip's width for a video. */
  width?: number;
  /** FFmpeg's filters, which see the picture at the clip's size. */
  filters?: string[];
}

type Output = Omit<Conversion, 'input' | 'output'>;

const VIDEO_FORMATS: Record<string, Output & { soundCodec: string }> = {
  '.webm': {
    videoCodec: 'libvpx-vp9',
    soundCodec: 'libopus',
    options: '-fps_mode passthrough -deadline realtime -cpu-used 7 -row-mt 1 -crf 18 -b:v 0'.split(' '),
    format: 'webm',
  },
  '.mp4': {
    videoCodec: 'libx264',
    soundCodec: 'aac',
    options: [
      ...[...VARIABLE_RATE, ...FAST_START, '-preset', 'veryfast', '-crf', '16', '-x264-params'],
      [...X264_OPTIONS, ...rateLimit(Infinity, Infinity), 'bframes=0'].join(':'),
    ],
    format: 'mp4',
  },
};

export function formatOf(out: string): string {
  return extname(out).toLowerCase();
}

/** Whether the export is a plain copy of the clip's MP4. Any other export is made from the lossless frames. */
export function isTheClip({ out, width }: Export): boolean {
  return formatOf(out) === '.mp4' && width === undefined;
}

export function copyClip(clip: string, out: string): Promise<void> {
  return replaceBy(resolve(out), (draft) => copyFile(clip, draft).then(() => flush(draft)));
}

/** Writes a `.gif`, `.webm` or `.mp4` of a lossless capture, or a `.png` of its first frame. */
export function exportCapture(capture: string, asked: Export, ffmpeg: FfmpegOptions): Promise<void> {
  return withScratch(async (dir) => {
    const source = await probeVideo(capture, ffmpeg);
    const convert = (conversion: Output, output: string): Promise<unknown> =>
      runFfmpeg({ ...conversion, input: source.input, output }, ffmpeg, asked.out);
    const { out, width, filters = [] } = asked;
    const clipWidth = source.width * (isDoubled(source) ? 2 : 1);
    const resized = (to: number, step = 1): string[] =>
      filters.length > 0
        ? [
            ...resize(source.width, clipWidth),
            `fps=${FRAME_RATE}`,
            ...filters,
            ...resize(clipWidth, to, step),
          ]
        : resize(source.width, to, step);

    const video = VIDEO_FORMATS[formatOf(out)];
    let conversion: Output;
    if (video) {
      const sound = source.sound
        ? await normalisedSound({ input: source.input }, SOUND_KILOBITS, ffmpeg)
        : undefined;
      conversion = {
        ...video,
        filters: [...resized(width ?? clipWidth, 2), ...TO_YUV],
        sound: sound && { ...sound, codec: video.soundCodec },
        options: [...video.options, ...COLOUR_TAGS],
      };
    } else if (formatOf(out) === '.png') {
      conversion = png(resized(width ?? source.width));
    } else {
      // With a single palette, a frame needs to hold only what has changed. The palette is computed in a separate
      // FFmpeg run, since doing both in one would keep all frames in memory.
      const frames = [`fps=${GIF_RATE}`, ...resized(width ?? source.width), `fps=${GIF_RATE}`];
      const palette = join(dir, 'palette.png');
      await convert(png([...frames, 'palettegen'], 'rgba'), palette);
      conversion = gif(frames, palette);
    }
    await replaceBy(resolve(out), (draft) => convert(conversion, draft).then(() => flush(draft)));
  });
}

/** Enlarges by a whole factor and then averages, so that pixels keep their edges. Each side is a multiple of `step`. */
function resize(from: number, to: number, step = 1): string[] {
  const factor = Math.ceil(to / from);
  return [
    `scale=iw*${factor}:ih*${factor}:flags=neighbor`,
    `scale=${to - (to % step)}:-${step}:flags=area`,
    'setsar=1',
  ];
}

function png(filters: string[], pixels = 'rgb24'): Output {
  return {
    filters,
    videoCodec: 'png',
    options: ['-pix_fmt', pixels, '-frames:v', '1'],
    format: 'image2pipe',
  };
}

function gif(filters: string[], palette: string): Output {
  const graph = `[0:v]${filters.join(',')}[frames];[frames][1:v]paletteuse=dither=none:diff_mode=rectangle`;
  return {
    secondInput: { input: `file:${palette}`, inputOptions: ['-f', 'png_pipe'] },
    videoCodec: 'gif',
    options: ['-filter_complex', graph, '-loop', '0'],
    format: 'gif',
  };
}
