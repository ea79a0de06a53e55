import { join } from 'node:path';
import { ensureEmulator } from '../emulator/ensure.js';
import type { Host } from '../plugins/extensions/extensions.js';
import type { Staged } from '../steps/stage/stage.js';
import { type Clip, film, type FilmJob } from './capture.js';

export type Shot = Partial<
  Pick<FilmJob, 'video' | 'poster' | 'keepCapture' | 'limits' | 'filters' | 'watchers' | 'realtime'>
>;

/** With no destination a clip still fits X, and one that is too long for X gets as much for each second. */
const X = { bytes: 512e6, seconds: 140 };

/** Films a staged folder with the configured tools, and tells the extensions. */
export async function take(
  { dir, recipe, sound }: Staged,
  shot: Shot,
  { config, context, hooks }: Host,
): Promise<Clip> {
  const job: FilmJob = {
    dir,
    recipe,
    sound,
    dosbox: await ensureEmulator(config.paths, context),
    ffmpeg: config.paths.ffmpeg,
    encoder: config.record.encoder,
    patience: config.record.watchdog * 1000,
    constantRate: config.record.constant_rate,
    realtime: shot.realtime ?? false,
    video: shot.video ?? null,
    poster: shot.poster ?? null,
    keepCapture: shot.keepCapture ?? null,
    limits: shot.limits ?? { bytes: X.bytes * Math.max(1, recipe.duration / X.seconds) },
    filters: shot.filters ?? [],
    watchers: shot.watchers ?? [],
  };
  await hooks.tell('emulatorStart', { recipe });
  let ok = false;
  try {
    const clip = await film(job, context);
    ok = true;
    return clip;
  } finally {
    await hooks.tell('emulatorExit', { recipe, ok });
  }
}

/** Where a clip's files are until they are archived. */
export function captureFiles(dir: string): { video: string; poster: string } {
  return { video: join(dir, 'capture', 'clip.mp4'), poster: join(dir, 'capture', 'poster.png') };
}
