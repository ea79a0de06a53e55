import { join } from 'node:path';
import type { EncodeJob } from '../steps/encode/encode.js';
import { filtersFor } from '../steps/encode/overlays.js';
import type { Staged } from '../steps/stage/stage.js';
import type { App } from './app.js';
import type { RunJob } from './request.js';

/** Where a clip's files are until they are archived. */
export function captureFiles(dir: string): { video: string; poster: string } {
  return { video: join(dir, 'capture', 'clip.mp4'), poster: join(dir, 'capture', 'poster.png') };
}

/** The files that a run makes, with the effects that the extensions add. */
export async function encodeJobFor(
  { dir, recipe, description: { caption } }: Staged,
  { limits, keepCapture }: RunJob,
  { extensions }: App,
): Promise<EncodeJob> {
  const effects = await extensions.hooks.chain('video', { overlays: [], filters: [] }, { recipe, caption });
  return { ...captureFiles(dir), limits, keepCapture, filters: filtersFor(effects) };
}
