import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { capture } from '../../pipeline/capture.js';
import { captureFiles, effectsOn } from '../../pipeline/encode.js';
import { findUnit, loadLibrary } from '../../plugins/units/library.js';
import type { Unit } from '../../plugins/units/validate.js';
import type { videoWithin } from '../../steps/encode/copy.js';
import { stage } from '../../steps/stage/stage.js';
import { demoImage } from '../../windows/image.js';

export type TestClip = Parameters<typeof videoWithin>[1];

/** Long enough for clearly more frames than X allows between two key frames. */
export const TEST_SECONDS = 15;
/** So slow a machine misses many frames, which makes the rate as uneven as a real saver's. */
const CYCLES = 3000;
const SETTINGS = { Balls: 5, Tempo: 5, Scale: 'Major', Wallpaper: '(None)', Pattern: '(None)' };

/** Records the demo's Marimba, which has sound, into `dir`. It is encoded as any clip is, with the extensions' effects. */
export async function recordTestClip(dir: string, app: App): Promise<TestClip> {
  const { config, context } = app;
  const unit = slowed(findUnit(await loadLibrary(config.paths.units), 'MARIMBA'));
  const picked = { unit, module: unit.modules[0]!, image: await demoImage(config.paths.payloads), seed: 1 };
  // The owner's video card and the extensions' edits are meant for the owner's Windows.
  const forDemo = { ...config, record: { ...config.record, machine: undefined } };
  const staged = await stage({ picked, dir, settings: SETTINGS, duration: TEST_SECONDS }, forDemo, context);
  const { video } = captureFiles(dir);
  const filters = await effectsOn({ recipe: staged.recipe, caption: staged.description.caption }, app);
  const { width, height } = await capture({ record: staged, encode: { video, filters } }, app);
  return { path: video, width, height, seconds: TEST_SECONDS, copies: join(dir, 'copies') };
}

function slowed(unit: Unit): Unit {
  return { ...unit, create: (context) => ({ ...unit.create(context), dosbox: { cycles: CYCLES } }) };
}
