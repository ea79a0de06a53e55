import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { postingSandbox } from '../../support/archived.js';
import { eventually } from '../../support/extensions.js';
import { listening, SETTINGS, stored } from './requests-daemon.js';

test("limits, the block list and bots hold, and no stranger's words are kept", async () => {
  const mastodon = await STAND_INS.mastodon();
  const box = postingSandbox([mastodon], SETTINGS);
  box.configure('[ext.requests]\nper_person = 1\nper_day = 2\nblock = @Troll, *@bad.example');
  const daemon = await listening(box, [mastodon]);
  const ask = (author, traits) => mastodon.mention({ author, text: 'marquee text zebra', ...traits });
  ask('troll');
  ask('anyone@bad.example');
  ask('robot', { bot: true });
  mastodon.mention({ author: 'ada', text: 'nice marquee' });
  mastodon.mention({ author: 'alan', text: 'stop' });
  ask('alan');
  const direct = ask('ada', { visibility: 'direct' });
  ask('ada');
  const open = ask('grace');
  ask('edsger');

  await daemon.says('past the limit \\"per_day\\"');
  await eventually(() => expect(stored(box).queue).toEqual([]));
  await daemon.stop();
  expect(daemon.output).toContain('past the limit \\"per_person\\"');
  expect(mastodon.posts().filter(({ video }) => video)).toMatchObject([
    { parent: direct, visibility: 'direct' },
    { parent: open },
  ]);
  const files = readdirSync(box.data, { recursive: true }).filter((path) => path.endsWith('.json'));
  const kept = files.map((path) => readFileSync(join(box.data, path), 'utf8'));
  expect([...kept, daemon.output, ...mastodon.posts().map(({ text }) => text)].join()).not.toMatch(/zebra/i);
});

test('the queue is bounded', async () => {
  const x = await STAND_INS.x();
  const box = postingSandbox([x], { ...SETTINGS, DOTSCR_EXT_REQUESTS_QUEUE: '2' });
  // While another dotscr holds the lock, requests wait.
  await box.archive.locked(async () => {
    const daemon = await listening(box, [x]);
    for (const author of ['ada', 'grace', 'edsger']) x.mention({ author, text: 'mystify' });
    await daemon.says('past the limit \\"queue\\"');
    await daemon.stop();
  });
  expect(stored(box).queue.map(({ request }) => request.replyTo.author)).toEqual(['ada', 'grace']);
});
