import { cpSync, readdirSync, readFileSync, rmSync, watch } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadConfig } from '../../../src/config/load.js';
import { videoFor } from '../../../src/pipeline/encode.js';
import { drain, openOutbox } from '../../../src/pipeline/post.js';
import { loadExtensions } from '../../../src/plugins/extensions/load.js';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { RECIPE } from '../../support/archived.js';
import { scratch, testApp } from '../../support/sandbox.js';
import { recordCard } from '../../support/test-cards.js';
import { scene, videosAt } from './copies-scene.js';
import { numbered } from './fault-matrix.js';

const FAULTS = [{ fault: '5xx' }, { fault: 'reset', afterActing: true }];

describe('each gets its own file once', () => {
  test.each(FAULTS)('whichever request meets %j', async (fault) => {
    const { clean, post } = await trials();
    for (let step = 0; clean.requests.some((requests) => step < requests.length); step++) {
      const { rules, ...outcome } = await post(({ standIns }) =>
        clean.requests.flatMap((requests, index) =>
          requests[step] ? standIns[index].server.inject({ ...requests[step], ...fault }) : [],
        ),
      );
      const label = `step ${step}`;
      expect(
        rules.map(({ hits }) => hits),
        label,
      ).toEqual(rules.map(() => 1));
      expectOnce(outcome, clean, fault.fault === '5xx', label);
    }
  });

  test('if dotscr is killed while it writes a copy', async () => {
    const { clean, post } = await trials();
    const { videos } = await post(async ({ box, copies }) => {
      for (const name of readdirSync(copies)) rmSync(join(copies, name));
      const child = box.spawn(['post']);
      const watcher = watch(copies, () => child.kill('SIGKILL'));
      expect((await child).signal).toBe('SIGKILL');
      watcher.close();
      expect(readdirSync(copies)).toContain('draft');
    });
    // x264 need not write the same bytes twice.
    const formats = (sent) =>
      sent.map((bytes) => probeVideo(bytes)).map(({ video, seconds }) => [video.width, seconds]);
    expect(videos.map(formats)).toEqual(clean.videos.map(formats));
  });
});

let recorded;

/** `post` queues a clip, lets `spoil` at the scene, and then drains twice. `clean` is how that goes unspoilt. */
async function trials() {
  recorded ??= await recordCard('stars', { duration: 0.6 }).then(({ video, width, height }) => ({
    bytes: readFileSync(video),
    dimensions: { width, height },
    recipe: { ...RECIPE, duration: 0.6 },
  }));
  // The first scene's copies are lent to the others, which would make the same.
  const lent = scratch();
  const post = async (spoil) => {
    const { standIns, box } = await scene(recorded.bytes.length - 1);
    const run = await box.queue(recorded);
    const copies = join(run.dir, 'copies');
    cpSync(lent, copies, { recursive: true });
    const drain = (env) => drainIn(loadConfig({}, { ...box.env, ...env }), lent);
    const rules = await spoil({ standIns, box, copies, drain });
    for (let drains = 0; drains < 2; drains++) await drain();
    const requests = standIns.map(({ server }) => numbered(server.requests.map(({ route }) => route)));
    await Promise.all(standIns.map(({ server }) => server.close()));
    return { rules, requests, videos: standIns.map(videosAt), posts: box.archive.find(run.id).record.posts };
  };
  const clean = await post(() => {});
  expect(new Set(clean.videos.map(([bytes]) => bytes.length)).size).toBe(3);
  return { clean, post };
}

/** A web hook cannot be asked whether a post arrived. If it `mayBeLost`, the owner is asked instead. */
function expectOnce({ videos, posts }, clean, mayBeLost, label) {
  const lost = mayBeLost && posts[2].status === 'unknown' && videos[2].length === 0;
  const same = videos.map((sent, index) => sent.map((bytes) => bytes.equals(clean.videos[index][0])));
  expect(same, label).toEqual([[true], [true], lost ? [] : [true]]);
}

async function drainIn(config, keepCopiesIn) {
  const app = testApp(config);
  await loadExtensions(app.extensions, [], 'one-shot');
  // That was for a process of its own.
  process.off('unhandledRejection', process.listeners('unhandledRejection').at(-1));
  const outbox = await openOutbox(app);
  const real = videoFor(app.config);
  outbox.videoFor = async (run, ...rest) => {
    const video = await real(run, ...rest);
    cpSync(join(run.dir, 'copies'), keepCopiesIn, { recursive: true });
    return video;
  };
  await outbox.archive.locked(() => drain(outbox, app));
}
