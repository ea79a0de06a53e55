import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { discordStandIn } from '../../stand-ins/discord.js';
import { readTracks } from '../../stand-ins/mp4.js';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { postingSandbox } from '../../support/archived.js';
import { sandbox } from '../../support/sandbox.js';
import { ACCEPTED, doctor } from './upload-findings.js';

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

test('the costs are told before the recording, and a failed recording sends nothing', async () => {
  const standIns = [await STAND_INS.x(), await STAND_INS.bluesky()];
  const box = postingSandbox(standIns);
  expect(await doctor(box, { DOTSCR_PATHS_FFMPEG: join(box.home, 'none') })).toMatchObject({
    exitCode: 1,
    log: [
      expect.stringMatching(/^x will get a test clip.*no price for an upload.*\$0\.01/),
      expect.stringMatching(/^bluesky will get a test clip.*daily allowance.*left today: 25/),
    ],
    'test clip': expect.stringMatching(/^fail: .*ffmpeg/i),
  });
  expect(standIns.map(({ uploads }) => uploads())).toEqual([0, 0]);
});

test('nothing is recorded if no account can take a clip', async () => {
  const bluesky = await STAND_INS.bluesky();
  bluesky.behaviour.dailyVideos = 0;
  const spent = await doctor(postingSandbox([bluesky]));
  expect(spent).toMatchObject({
    exitCode: 1,
    'bluesky upload': expect.stringMatching(/^fail: .*limit_exceeded/),
  });
  const none = await doctor(sandbox());
  expect(none).toMatchObject({ exitCode: 0, upload: 'warn: There is no account to upload to.' });
  expect([spent['test clip'], none['test clip']]).toEqual([undefined, undefined]);
});
