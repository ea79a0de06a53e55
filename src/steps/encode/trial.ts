import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { Screen } from '../../emulator/screen.js';
import type { Context } from '../../system/context.js';
import { Failure } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import { convertClip } from './convert.js';
import { type EncodeJob, Encoding } from './encode.js';
import { locateFfmpeg } from './ffmpeg.js';
import { filtersFor } from './overlays.js';

const SECONDS = 0.5;
const [WIDTH, HEIGHT] = [640, 480];

export interface FailedEncode {
  /** Follows "cannot make". */
  what: string;
  /** Whether a plain run or post may need it. */
  essential: boolean;
  message: string;
}

/** Makes half a second of each kind of file with the real arguments, and gives the kinds that failed. */
export function tryEncodes(
  { paths, record }: Pick<Config, 'paths' | 'record'>,
  { log, signal }: Pick<Context, 'log' | 'signal'>,
): Promise<FailedEncode[]> {
  const options = { ffmpeg: locateFfmpeg(paths.ffmpeg), timeoutMs: record.watchdog * 1000, signal };
  const encode = async (job: EncodeJob, encoder: typeof record.encoder): Promise<void> => {
    const encoding = new Encoding(job, { duration: SECONDS, sound: true }, { ...record, encoder }, options);
    try {
      await play(encoding);
      await encoding.finish(SECONDS, log);
    } catch (error) {
      await encoding.discard();
      throw error;
    }
  };
  const failed: FailedEncode[] = [];
  const attempt = async (what: string, essential: boolean, work: () => Promise<unknown>): Promise<void> => {
    await work().catch((error: unknown) => {
      if (signal.aborted || !(error instanceof Failure)) throw error;
      failed.push({ what, essential, message: error.message });
    });
  };
  return withScratch(async (dir) => {
    const video = join(dir, 'clip.mp4');
    await attempt('a clip', true, () => encode({ video }, 'auto'));
    if (failed.length > 0) return failed;
    await attempt('a busy clip', true, () => encode({ video: join(dir, 'busy.mp4') }, 'x264'));
    const filters = filtersFor({ overlays: [{ text: 'dotscr' }], filters: [] });
    await attempt('an overlay', false, () => encode({ video: join(dir, 'text.mp4'), filters }, 'x264'));
    await attempt('a lossless copy', false, () => encode({ keepCapture: join(dir, 'exact.mkv') }, 'auto'));
    await attempt('a GIF', false, () => convertClip(video, join(dir, 'out.gif'), options.ffmpeg, signal));
    await attempt('a WebM', false, () => convertClip(video, join(dir, 'out.webm'), options.ffmpeg, signal));
    return failed;
  });
}

/** A black screen and a tone. */
async function play({ sinks }: Encoding): Promise<void> {
  const message = blackScreen();
  const screen = new Screen();
  screen.apply(message);
  const tone = Int16Array.from({ length: SECONDS * SAMPLE_RATE * 2 }, (_, at) => 20_000 * Math.sin(at / 20));
  for (const sink of sinks) {
    await sink.frame(screen, message);
    await sink.sound(Buffer.from(tone.buffer));
  }
}

/** As the emulator would send it: the header, with no palette and a span for each row; the spans; the pixels. */
function blackScreen(): Buffer {
  const header = [0, 0, 0, 0, WIDTH, HEIGHT, 1, 0, HEIGHT, 0];
  const spans = Array.from({ length: HEIGHT }, (_, row) => [row, 0, WIDTH]).flat();
  return Buffer.concat([
    Buffer.from(Uint16Array.from([...header, ...spans]).buffer),
    Buffer.alloc(WIDTH * HEIGHT),
  ]);
}
