import { join } from 'node:path';
import type { App } from '../../pipeline/app.js';
import { capture } from '../../pipeline/capture.js';
import { captureFiles, effectsOn } from '../../pipeline/encode.js';
import { stageWithoutExtensions } from '../../pipeline/stage.js';
import { openOutbox } from '../../pipeline/post.js';
import type { Destination, Limits } from '../../plugins/destinations/destination.js';
import { findUnit, loadLibrary } from '../../plugins/units/library.js';
import type { Unit } from '../../plugins/units/validate.js';
import { videoWithin } from '../../steps/encode/copy.js';
import { ffmpegOptions } from '../../steps/encode/ffmpeg.js';
import { testUpload, uploadTerms } from '../../steps/post/probe.js';
import { withScratch } from '../../system/scratch.js';
import { demoImage } from '../../windows/image.js';
import { type CheckResult, type Finding, ok, runCheck, warn } from './doctor.js';

type TestClip = Parameters<typeof videoWithin>[1];

/** Long enough to have well over the number of frames that X allows between two key frames. */
const TEST_SECONDS = 15;
/** An emulated machine this slow misses many frames, which makes the frame rate as uneven as a real saver's. */
const CYCLES = 3000;
const SETTINGS = { Balls: 5, Tempo: 5, Scale: 'Major', Wallpaper: '(None)', Pattern: '(None)' };

/** Sends each account a test clip, and waits until it is processed. Nothing is posted or archived. */
export async function checkUploads(app: App): Promise<Finding[]> {
  const { context } = app;
  const { destinations } = await openOutbox(app);
  if (destinations.length === 0) return [{ name: 'upload', ...warn('There is no account to upload to.') }];

  // Every cost is shown before the recording, which leaves the owner time to stop.
  const findings: Finding[] = [];
  const targets = new Map<Destination, Limits>();
  for (const destination of destinations) {
    const problems = await runCheck(`${destination.name} upload`, async () => {
      if (!destination.upload) return warn('It cannot be tested without posting.');
      const { limits, cost } = await uploadTerms(destination, app);
      context.log.info(`${destination.name} will get a test clip, which is not posted. ${cost ?? ''}`.trim());
      targets.set(destination, limits);
      return [];
    });
    findings.push(...problems);
  }
  if (targets.size > 0) findings.push(...(await withScratch((dir) => recordAndSend(targets, dir, app))));
  context.signal.throwIfAborted();
  return findings;
}

async function recordAndSend(targets: Map<Destination, Limits>, dir: string, app: App): Promise<Finding[]> {
  let clip: TestClip | undefined;
  const findings = await runCheck('test clip', async () => {
    clip = await recordTestClip(dir, app);
    return ok(`${TEST_SECONDS} s of the demo's Marimba, ${clip.width}x${clip.height}`);
  });
  if (!clip) return findings;
  // One at a time, because copies are made in one folder.
  for (const [target, limits] of targets)
    findings.push(...(await runCheck(`${target.name} upload`, () => send(clip!, target, limits, app))));
  return findings;
}

/** Records the demo's Marimba, which has sound, into `dir`. It is encoded as any clip is, with the extensions' effects. */
async function recordTestClip(dir: string, app: App): Promise<TestClip> {
  const { config, context } = app;
  const unit = slowed(findUnit(await loadLibrary(config.paths.units), 'MARIMBA'));
  const picked = { unit, module: unit.modules[0]!, image: await demoImage(config.paths.payloads), seed: 1 };
  // The owner's video card and the extensions' edits are meant for the owner's Windows.
  const forDemo = { ...config, record: { ...config.record, machine: undefined } };
  const request = { picked, dir, settings: SETTINGS, duration: TEST_SECONDS };
  const staged = await stageWithoutExtensions(request, { config: forDemo, context });
  const { video } = captureFiles(dir);
  const filters = await effectsOn({ recipe: staged.recipe, caption: staged.description.caption }, app);
  const { width, height } = await capture({ record: staged, encode: { video, filters } }, app);
  return { path: video, width, height, seconds: TEST_SECONDS, copies: join(dir, 'copies') };
}

function slowed(unit: Unit): Unit {
  return { ...unit, create: (context) => ({ ...unit.create(context), dosbox: { cycles: CYCLES } }) };
}

async function send(clip: TestClip, target: Destination, limits: Limits, app: App): Promise<CheckResult> {
  const { config, context } = app;
  const video = await videoWithin(limits, clip, ffmpegOptions(config, context.signal), context.log);
  context.log.info(`Uploading the test clip to ${target.name}`);
  await testUpload(target, video, app);
  const file = video.path === clip.path ? 'the clip' : 'a copy within its limits';
  return ok(`It accepted ${file} (${(video.bytes / 1e6).toFixed(1)} MB). Nothing was posted.`);
}
