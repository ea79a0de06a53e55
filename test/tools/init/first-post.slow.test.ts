import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { checkout } from '../../support/sandbox.js';
import { browser, initSandbox, signInToMastodon } from './terminal.js';

const SHORT_CLIP = { DOTSCR_RECORD_DURATION: '1', DOTSCR_POST_POLL_INTERVAL: '0.01' };

test('the first clip is shown before it is posted, is not sensitive, and two more can be kept ahead', async () => {
  const mastodon = await mastodonStandIn();
  const box = initSandbox({ ...SHORT_CLIP, ...mastodon.env });
  box.write(
    '.local/share/dotscr/units/RUDE.js',
    `import { defineUnit, screensaver } from 'dotscr';
     const file = 'WINDOWS/SSSTARS.SCR';
     export default defineUnit({
       name: 'RUDE', fullname: 'Rude', author: 'Nobody', payload: [], requires: [file],
       create: () => ({ files: screensaver(file), sensitive: true }),
     });`,
  );
  box.configure('[weights]\nRUDE = 1000000\n');
  const init = box.init();
  await init.answer('Path to import');
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'Not now');

  await init.next('Post it to Mastodon now?');
  const [clip] = await box.json(['history']);
  expect(init.screen().replaceAll('\r', '')).toContain(clip.caption);
  expect(existsSync(/^\/\S+clip\.mp4/m.exec(init.screen())[0])).toBe(true);
  expect([clip.unit === 'RUDE', mastodon.uploads(), mastodon.posts()]).toEqual([false, 0, []]);
  init.type('y\r');

  await init.answer('Keep two clips ahead?', 'y');
  expect(await init.exitCode(), init.screen()).toBe(0);
  expect(mastodon.posts().filter(({ video }) => video)).toMatchObject([
    { text: clip.caption, sensitive: false },
  ]);
  expect(init.screen()).toContain(`/@savers/${mastodon.posts()[0].id}`);
  expect(box.config().post.ahead).toBe(2);
  // The weight is real: only the first clip was kept from that unit.
  const upcoming = await box.json(['upcoming']);
  expect([upcoming.length, upcoming[0].unit]).toEqual([2, 'RUDE']);
});

test('init goes through with the manual\'s "Every key" block, and a clip that is declined is not posted', async () => {
  const mastodon = await mastodonStandIn('Mastodon', { oauth: true });
  const box = initSandbox(SHORT_CLIP);
  // The block names the cache in the home, where the emulator would have to be built.
  box.env.DOTSCR_PATHS_CACHE = box.config().paths.cache;
  const manual = readFileSync(join(checkout, 'docs/configuration.md'), 'utf8');
  box.configure(/## Every key[^]*?```ini\n([^]*?)```/.exec(manual)[1]);
  const init = box.init();
  await init.answer('Path to import');
  await signInToMastodon(init, mastodon.server.url, browser);
  await init.choose('Add another account?');
  await init.choose('post by itself?', 'Not now');
  await init.answer('Post it to Mastodon now?');
  await init.answer('Keep two clips ahead?');
  expect(await init.exitCode(), init.screen()).toBe(0);
  expect(box.config()).toMatchObject({ mastodon: { url: mastodon.server.url }, post: { ahead: 0 } });

  await box.json(['post']);
  expect(mastodon.posts()).toEqual([]);
  await box.json(/To post it later: dotscr (post \S+)/.exec(init.screen())[1].split(' '));
  expect(mastodon.posts()[0].video).toBeDefined();
});
