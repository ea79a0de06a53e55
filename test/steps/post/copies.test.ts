import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { videoFor } from '../../../src/pipeline/encode.js';
import { drain, openOutbox } from '../../../src/pipeline/post.js';
import { loadExtensions } from '../../../src/plugins/extensions/load.js';
import { discordStandIn } from '../../stand-ins/discord.js';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox, RECIPE } from '../../support/archived.js';
import { scratch, testApp } from '../../support/sandbox.js';
import { recordCard } from '../../support/test-cards.js';

const FAULTS = [{ fault: '5xx' }, { fault: '429' }, { fault: 'reset', afterActing: true }];
const DISCORD_BYTES = 20_000;

/** X wants another size and rate, Mastodon takes the master, and Discord has little room. */
async function scene() {
  const standIns = [await xStandIn(), await mastodonStandIn(), await discordStandIn()];
  const env = { DOTSCR_EXT_DISCORD_MEGABYTES: String(DISCORD_BYTES / 1e6), DOTSCR_POST_RETRIES: '0' };
  return { standIns, box: postingSandbox(standIns, env) };
}

const videosAt = (standIn) => standIn.posts().flatMap(({ video }) => video ?? []);

test('one run sends X, Mastodon and Discord each its own file', async () => {
  const { standIns, box } = await scene();
  const { video } = await box.json('run --unit MARIMBA --seed 1 --duration 0.6'.split(' '));
  const [[x], [mastodon], [discord]] = standIns.map(videosAt);
  expect(probeVideo(x)).toMatchObject({ video: { width: 960, height: 720, profile: 'High' }, fps: 60 });
  expect(mastodon.equals(readFileSync(video))).toBe(true);
  expect(discord.length).toBeLessThanOrEqual(DISCORD_BYTES);
  expect(probeVideo(discord).seconds).toBeCloseTo(0.6, 1);
  expect(standIns.flatMap(({ server }) => server.violations)).toEqual([]);
  expect(existsSync(join(video, '../copies'))).toBe(false);
});

test('each gets its own file once, whichever request meets a fault', async () => {
  const { video, width, height } = await recordCard('stars', { duration: 0.6 });
  const master = {
    bytes: readFileSync(video),
    dimensions: { width, height },
    recipe: { ...RECIPE, duration: 0.6 },
  };
  // The first scene's copies are lent to the others, which would make the same.
  const copies = scratch();
  const post = async (spoil) => {
    const { standIns, box } = await scene();
    const run = await box.queue(master);
    cpSync(copies, join(run.dir, 'copies'), { recursive: true });
    const rules = spoil(standIns);
    for (let drains = 0; drains < 2; drains++) await drainIn(box, copies);
    const routes = standIns.map(({ server }) => server.requests.map(({ route }) => route));
    await Promise.all(standIns.map(({ server }) => server.close()));
    return { rules, routes, videos: standIns.map(videosAt), posts: box.archive.find(run.id).record.posts };
  };

  const clean = await post(() => []);
  expect(new Set(clean.videos.map(([bytes]) => bytes.length)).size).toBe(3);
  for (let step = 0; clean.routes.some((routes) => step < routes.length); step++) {
    for (const fault of FAULTS) {
      const label = JSON.stringify([step, fault]);
      const { rules, videos, posts } = await post((standIns) =>
        clean.routes.flatMap((routes, index) => {
          const nth = routes.slice(0, step + 1).filter((route) => route === routes[step]).length;
          return nth > 0 ? standIns[index].server.inject({ route: routes[step], nth, ...fault }) : [];
        }),
      );
      expect(
        rules.map(({ hits }) => hits),
        label,
      ).toEqual(rules.map(() => 1));
      // A web hook cannot be asked whether a post arrived, so after a 5xx the owner is asked instead.
      const inDoubt = posts[2].status === 'unknown' && fault.fault === '5xx' && videos[2].length === 0;
      const same = videos.map((sent, index) => sent.map((bytes) => bytes.equals(clean.videos[index][0])));
      expect(same, label).toEqual([[true], [true], inDoubt ? [] : [true]]);
    }
  }
});

async function drainIn(box, keepCopiesIn) {
  const app = testApp(box.config());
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
