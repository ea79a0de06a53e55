import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { discordStandIn } from '../../stand-ins/discord.js';
import { readTracks } from '../../stand-ins/mp4.js';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension } from '../../support/extensions.js';
import { doctor } from './upload-findings.js';

const ACCEPTED = expect.stringMatching(/^ok: It accepted the clip /);

test('each account processes a real clip, and nothing is posted or kept', async () => {
  const standIns = [
    await STAND_INS.bluesky(),
    await STAND_INS.mastodon(),
    await STAND_INS.x(),
    await discordStandIn(),
  ];
  const [bluesky, mastodon, x] = standIns;
  mastodon.behaviour.statusPolls = 3;
  const box = postingSandbox(standIns);
  expect(await doctor(box)).toMatchObject({
    exitCode: 0,
    'bluesky upload': ACCEPTED,
    'mastodon upload': ACCEPTED,
    'x upload': ACCEPTED,
    'discord upload': 'warn: It cannot be tested without posting.',
  });
  expect(mastodon.server.requests.filter(({ route }) => route === 'GET /api/v1/media/:id')).toHaveLength(3);
  // Alt text costs money there.
  expect(x.server.requests.map(({ route }) => route)).not.toContain('POST /2/media/metadata');
  for (const { posts, server } of standIns) expect([posts(), server.violations]).toEqual([[], []]);
  const archive = join(box.data, 'archive');
  expect([existsSync(archive) ? readdirSync(archive) : [], readdirSync(box.tmp)]).toEqual([[], []]);

  const [clip] = mastodon.videos();
  expect(bluesky.videos()[0].subarray(0, clip.length).equals(clip)).toBe(true);
  // Bluesky would not process the same bytes a second time.
  expect(bluesky.videos()[0].length).toBeGreaterThan(clip.length);
  expect(probeVideo(clip)).toMatchObject({
    video: { width: 1280, height: 960 },
    audio: { codec_name: 'aac' },
  });
  const { samples } = readTracks(clip).vide;
  const gaps = samples.slice(1).map(({ dts }, index) => dts - samples[index].dts);
  const shortest = Math.min(...gaps);
  expect(samples.length).toBeGreaterThan(650);
  expect(gaps.filter((gap) => gap > 1.5 * shortest).length).toBeGreaterThan(50);
});

test("a refusal does not stop the next account, whose small copy has the extensions' effects", async () => {
  const [bluesky, mastodon] = [await STAND_INS.bluesky(), await STAND_INS.mastodon()];
  bluesky.behaviour.rejectVideos = true;
  mastodon.behaviour.media_attachments.video_matrix_limit = 640 * 480;
  const box = postingSandbox([bluesky, mastodon], { DOTSCR_EXTENSIONS_LOAD: 'blackout' });
  const blackout = 'crop=2:2,lutyuv=y=16:u=128:v=128';
  addExtension(box, 'blackout', `bot.on('video', ({ filters }) => void filters.push('${blackout}'));`);
  const { exitCode, stdout } = await box.dotscr(['doctor', '--upload']);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/^fail +bluesky upload +.*rejected the video.*Unsupported video/m);
  expect(stdout).toMatch(/^ok +mastodon upload +It accepted a copy/m);
  expect([bluesky.posts(), mastodon.posts()]).toEqual([[], []]);
  const [copy] = mastodon.videos();
  expect(probeVideo(copy).video.width).toBeLessThanOrEqual(640);
  // Marimba itself takes megabytes.
  expect(readTracks(copy).vide.samples.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(200_000);
});
