import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { scene, videosAt } from './copies-scene.js';

const DISCORD_BYTES = 20_000;

test('one run sends X, Mastodon and Discord each its own file', async () => {
  const { standIns, box } = await scene(DISCORD_BYTES);
  const { video } = await box.json(
    'run --unit MARIMBA --seed 1 --set Balls=5 --set Wallpaper=None --duration 0.6'.split(' '),
  );
  const [[x], [mastodon], [discord]] = standIns.map(videosAt);
  expect(x.equals(readFileSync(video))).toBe(true);
  expect(probeVideo(mastodon)).toMatchObject({ video: { width: 640, height: 480, profile: 'High' } });
  expect(discord.length).toBeLessThanOrEqual(DISCORD_BYTES);
  expect(probeVideo(discord).seconds).toBeCloseTo(0.6, 1);
  expect(standIns.flatMap(({ server }) => server.violations)).toEqual([]);
  expect(existsSync(join(video, '../copies'))).toBe(false);
});
