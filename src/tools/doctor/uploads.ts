import type { App } from '../../pipeline/app.js';
import { openOutbox } from '../../pipeline/post.js';
import type { Destination, Limits } from '../../plugins/destinations/destination.js';
import { videoWithin } from '../../steps/encode/copy.js';
import { ffmpegOptions } from '../../steps/encode/ffmpeg.js';
import { testUpload, uploadTerms } from '../../steps/post/probe.js';
import { withScratch } from '../../system/scratch.js';
import { runCheck, type Finding, ok, type CheckResult, warn } from './finding.js';
import { recordTestClip, TEST_SECONDS, type TestClip } from './test-clip.js';

interface UploadTarget {
  destination: Destination;
  limits: Limits;
}

/** Sends each account a test clip, and waits until it is processed. Nothing is posted or archived. */
export async function checkUploads(app: App): Promise<Finding[]> {
  const { config, context } = app;
  const { destinations } = await openOutbox(app);
  if (destinations.length === 0) return [{ name: 'upload', ...warn('There is no account to upload to.') }];

  // Every cost is told before the recording, which leaves the owner time to stop.
  const findings: Finding[] = [];
  const targets: UploadTarget[] = [];
  for (const destination of destinations) {
    const problems = await runCheck(nameFor(destination), async () => {
      if (!destination.upload) return warn('It cannot be tested without posting.');
      const { limits, cost } = await uploadTerms(destination, config, context);
      context.log.info(`${destination.name} will get a test clip, which is not posted. ${cost ?? ''}`.trim());
      targets.push({ destination, limits });
      return [];
    });
    findings.push(...problems);
  }
  if (targets.length > 0) findings.push(...(await withScratch((dir) => recordAndSend(targets, dir, app))));
  context.signal.throwIfAborted();
  return findings;
}

async function recordAndSend(targets: UploadTarget[], dir: string, app: App): Promise<Finding[]> {
  let clip: TestClip | undefined;
  const findings = await runCheck('test clip', async () => {
    clip = await recordTestClip(dir, app);
    return ok(`${TEST_SECONDS} s of the demo's Marimba, ${clip.width}x${clip.height}`);
  });
  if (!clip) return findings;
  // One at a time, because copies are made in one folder.
  for (const target of targets)
    findings.push(...(await runCheck(nameFor(target.destination), () => send(clip!, target, app))));
  return findings;
}

async function send(
  clip: TestClip,
  { destination, limits }: UploadTarget,
  { config, context }: App,
): Promise<CheckResult> {
  const video = await videoWithin(limits, clip, ffmpegOptions(config, context.signal), context.log);
  context.log.info(`Uploading the test clip to ${destination.name}`);
  await testUpload(destination, video, config, context);
  const file = video.path === clip.path ? 'the clip' : 'a copy within its limits';
  return ok(`It accepted ${file} (${(video.bytes / 1e6).toFixed(1)} MB). Nothing was posted.`);
}

function nameFor({ name }: Destination): string {
  return `${name} upload`;
}
