import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Fault } from '../../src/plugins/destinations/fault.js';
import { Archive } from '../../src/steps/archive/archive.js';
import { loadConfig, readConfig } from '../../src/config/load.js';
import { configuredDestinations } from '../../src/steps/post/built-in-networks.js';
import { drainOutbox } from '../../src/steps/post/outbox.js';
import { sandbox, scratch, testContext } from './sandbox.js';

export const RECIPE = {
  unit: 'SSMARQUE',
  module: 'Marquee',
  settings: { Speed: 10, Font: 'Arial' },
  theme: { scheme: 'Windows Default', pattern: '(None)', wallpaper: '(None)' },
  seed: 31,
  image: 'demo',
  date: '1992-04-06T09:00:00',
  duration: 1,
  machine: 'svga_et4000',
  cycles: 0,
  start: 4000,
  payloads: [],
};

export const DESCRIPTION = {
  caption: 'Marquee\nSpeed: 10',
  followup: 'Text: Back in <five> minutes & not before',
  altText: 'Words cross a black screen.',
  sensitive: false,
  warning: null,
};

/** Waits are cut to nothing. The time-out stays long, because a loaded machine must not look like a hang. */
const NO_WAITING = {
  DOTSCR_POST_BACKOFF: '0',
  DOTSCR_POST_POLL_INTERVAL: '0.01',
  DOTSCR_POST_LOOKUP_DELAY: '0',
};

let tiny;

/** The bytes of a one-second MP4 that every network takes. */
export function tinyClip() {
  if (tiny) return tiny;
  const file = join(scratch(), 'tiny.mp4');
  const input = ['-v', 'error', '-f', 'lavfi', '-i', 'testsrc=size=64x48:rate=10:duration=1'];
  execFileSync('ffmpeg', [
    ...input,
    '-c:v',
    'libx264',
    '-pix_fmt',
    'yuv420p',
    '-movflags',
    'faststart',
    file,
  ]);
  return (tiny = readFileSync(file));
}

/** Archives a clip without recording one. */
export function storeClip(archive, { bytes = tinyClip(), description, ...overrides } = {}) {
  const dir = scratch();
  const [video, poster] = [join(dir, 'video.mp4'), join(dir, 'poster.png')];
  writeFileSync(video, bytes);
  writeFileSync(poster, 'poster');
  return archive.storeClip({
    recipe: RECIPE,
    description: { ...DESCRIPTION, ...description },
    digest: { frames: 'f'.repeat(64), sound: null },
    dimensions: { width: 64, height: 48 },
    video,
    poster,
    destinations: [],
    ...overrides,
  });
}

/** In place of the encoder, which would make a copy that fits. */
async function clipIfItFits({ video, record }, limits) {
  const bytes = statSync(video).size;
  if (bytes > limits.bytes || record.recipe.duration > limits.seconds)
    throw new Fault('refused', `the limits are ${limits.bytes} bytes and ${limits.seconds} s`);
  return { path: video, bytes, ...record.dimensions };
}

/** A sandbox that is set up to post to these stand-ins. */
export function postingSandbox(standIns, env = {}) {
  const box = sandbox(Object.assign({}, NO_WAITING, ...standIns.map((standIn) => standIn.env), env));
  const root = readConfig({}, box.env).settings.paths.archive;
  const archive = new Archive(root, testContext());
  return {
    ...box,
    archive,
    /** Archives a clip and queues it for every stand-in. */
    queue: (overrides) =>
      storeClip(archive, { destinations: standIns.map(({ name }) => name), ...overrides }),
    /** Drains the outbox in this process, knowing only what a new one would. `lines` is its log. */
    async drain({
      env: moreEnv,
      context: overrides,
      extra = [],
      hooks,
      videoFor = clipIfItFits,
      ...priorities
    } = {}) {
      const config = loadConfig({}, { ...box.env, ...moreEnv });
      const context = testContext(overrides);
      const destinations = [...(await configuredDestinations(config)), ...extra];
      const outbox = { archive: new Archive(root, context), destinations, config, context, hooks, videoFor };
      return { ...(await drainOutbox(outbox, priorities)), lines: context.lines };
    },
  };
}
