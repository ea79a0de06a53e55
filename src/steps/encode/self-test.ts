import { join } from 'node:path';
import type { Config } from '../../config/config.js';
import { SAMPLE_RATE } from '../../emulator/frame.js';
import { Screen } from '../../emulator/screen.js';
import type { Context } from '../../system/context.js';
import { Failure } from '../../system/errors.js';
import { withScratch } from '../../system/scratch.js';
import { videoWithin } from './copy.js';
import { type EncodeJob, Encoding } from './encode.js';
import { exportCapture } from './export.js';
import { ffmpegOptions, locateFfmpeg } from './ffmpeg.js';
import { filtersFor } from './overlays.js';

const SECONDS = 0.5;
const [WIDTH, HEIGHT] = [640, 480];
const SMALL_COPY_LIMITS = { bytes: 15_000, seconds: SECONDS, recommendedHeight: 240 };

export interface FailedEncode {
  /** The kind of file, such as "a GIF". In a message it follows the words "cannot make". */
  what: string;
  /** Whether a plain run or post may need it. */
  essential: boolean;
  message: string;
}

/** Makes half a second of each kind of file with the real arguments, and gives the kinds that failed. */
export function tryEncodes(
  config: Config,
  x264: string | undefined,
  { log, signal }: Pick<Context, 'log' | 'signal'>,
): Promise<FailedEncode[]> {
  const options = ffmpegOptions(config, signal);
  locateFfmpeg(options.ffmpeg);
  const failed: FailedEncode[] = [];
  const attempt = async (what: string, essential: boolean, work: () => Promise<unknown>): Promise<void> => {
    await work().catch((error: unknown) => {
      if (signal.aborted || !(error instanceof Failure)) throw error;
      failed.push({ what, essential, message: error.message });
    });
  };
  return withScratch(async (dir) => {
    const encode = async (job: EncodeJob): Promise<void> => {
      const recipe = { duration: SECONDS, sound: true };
      const encoding = new Encoding(
        job,
        { recipe, dir },
        { constantRate: config.record.constant_rate, x264 },
        options,
      );
      try {
        await play(encoding);
        await encoding.finish(SECONDS);
      } catch (error) {
        await encoding.discard();
        throw error;
      }
    };
    const video = join(dir, 'clip.mp4');
    await attempt('a clip', true, () => encode({ video }));
    if (failed.length > 0) return failed;
    const clip = {
      path: video,
      width: 2 * WIDTH,
      height: 2 * HEIGHT,
      seconds: SECONDS,
      copies: join(dir, 'copies'),
    };
    await attempt('a smaller copy', true, () =>
      videoWithin(SMALL_COPY_LIMITS, clip, options, { ...log, info: log.debug }),
    );
    const filters = filtersFor({ overlays: [{ text: 'dotscr' }], filters: [] });
    await attempt('an overlay', false, () => encode({ video: join(dir, 'text.mp4'), filters }));
    const keepCapture = join(dir, 'exact.mkv');
    await attempt('a lossless copy', false, () => encode({ keepCapture }));
    await attempt('a GIF', false, () => exportCapture(keepCapture, { out: join(dir, 'out.gif') }, options));
    await attempt('a WebM', false, () => exportCapture(keepCapture, { out: join(dir, 'out.webm') }, options));
    return failed;
  });
}

/** A black screen and a tone. */
async function play({ sink }: Encoding): Promise<void> {
  const pixels = new Uint32Array(WIDTH * HEIGHT);
  await sink.frame(Object.assign(new Screen(), { width: WIDTH, height: HEIGHT, pixels }), Buffer.alloc(0));
  const tone = Int16Array.from({ length: SECONDS * SAMPLE_RATE * 2 }, (_, at) => 20_000 * Math.sin(at / 20));
  await sink.sound(Buffer.from(tone.buffer));
}
