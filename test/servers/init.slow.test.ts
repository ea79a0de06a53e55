import { existsSync, readdirSync, statSync } from 'node:fs';
import { expect, test } from 'vitest';
import { initSandbox, runCronLine, signInToMastodon } from '../tools/init/terminal.js';
import { realPds } from './real-pds.js';
import { realSnac, SNAC } from './real-snac.js';

const SHORT_CLIP = { DOTSCR_RECORD_DURATION: '2' };

test.skipIf(!existsSync(SNAC))('init leads from an empty home to a post on snac', async () => {
  const snac = await realSnac();
  const box = initSandbox(SHORT_CLIP);
  expect(readdirSync(box.home)).toEqual(['tmp']);
  const init = box.init();
  await init.answer('Path to import');
  await signInToMastodon(init, snac.env.DOTSCR_MASTODON_URL, snac.authorize);
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'crontab');
  await init.choose('How often?');
  await init.answer('Install this', 'y');
  await init.answer('Post it to Mastodon now?', 'y');
  await init.answer('clips ahead?');
  expect(await init.exitCode(), init.screen()).toBe(0);

  const clips = async () =>
    (await snac.statuses()).filter(({ media_attachments }) => media_attachments.length > 0);
  const [first, ...others] = await clips();
  expect([first.media_attachments[0].type, others]).toEqual(['video', []]);
  expect(init.screen()).toContain(first.url);
  expect(statSync(box.file).mode & 0o777).toBe(0o600);

  box.configure(`${box.read('.config/dotscr/dotscr.ini')}[record]\nduration = 2\n`);
  expect(await runCronLine(box.read('crontab'))).toMatchObject({ exitCode: 0, stdout: '', stderr: '' });
  expect(await clips()).toHaveLength(2);
});

test("init leads from an empty home to a post on Bluesky's server, past a wrong password", async () => {
  const pds = await realPds();
  const { DOTSCR_BLUESKY_APP_PASSWORD: password, DOTSCR_BLUESKY_SERVICE_URL: server } = pds.env;
  const init = initSandbox({ ...SHORT_CLIP, DOTSCR_BLUESKY_VIDEO_URL: pds.server.url }).init();
  await init.answer('Path to import');
  await init.choose('Where should the bot post?', 'Bluesky');
  for (const typed of ['mistyped-password', password]) {
    await init.answer("The bot's handle", 'savers.test');
    await init.answer('Server', server);
    await init.answer('App password', typed);
  }
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'Not now');
  await init.answer('Post it to Bluesky now?', 'y');
  await init.answer('clips ahead?');
  expect(await init.exitCode(), init.screen()).toBe(0);

  expect(init.screen()).toMatch(/Invalid identifier or password[^]*Signed in to Bluesky as @savers.test/);
  for (const secret of ['mistyped-password', password]) expect(init.screen()).not.toContain(secret);
  expect((await pds.records())[0].value.embed.video.mimeType).toBe('video/mp4');
});
