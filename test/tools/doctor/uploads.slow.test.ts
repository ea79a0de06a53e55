import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { readTracks } from '../../stand-ins/mp4.js';
import { probeVideo } from '../../stand-ins/probe-video.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension } from '../../support/extensions.js';
import { ACCEPTED, doctor } from './upload-findings.js';

test('the clip has effects and copies, Bluesky processes it on each try, and a refusal does not stop the next account', async () => {
  const [bluesky, mastodon] = [await STAND_INS.bluesky(), await STAND_INS.mastodon()];
  const box = postingSandbox([bluesky, mastodon], { DOTSCR_EXTENSIONS_LOAD: 'blackout' });
  addExtension(
    box,
    'blackout',
    `bot.on('video', ({ filters }) => void filters.push('lutyuv=y=16:u=128:v=128'));`,
  );
  mastodon.behaviour.media_attachments.video_matrix_limit = 640 * 480;
  expect(await doctor(box)).toMatchObject({
    'bluesky upload': ACCEPTED,
    'mastodon upload': expect.stringMatching(/^ok: It accepted a copy/),
  });
  const [copy] = mastodon.videos();
  expect(probeVideo(copy).video.width).toBeLessThanOrEqual(640);
  // Marimba itself takes megabytes.
  expect(readTracks(copy).vide.samples.reduce((sum, { size }) => sum + size, 0)).toBeLessThan(200_000);

  bluesky.behaviour.rejectVideos = true;
  const { exitCode, stdout } = await box.dotscr(['doctor', '--upload']);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/^fail +bluesky upload +.*rejected the video.*Unsupported video/m);
  expect(stdout).toMatch(/^ok +mastodon upload +It accepted/m);
  expect([bluesky.posts(), mastodon.posts()]).toEqual([[], []]);
});
