import { expect, test } from 'vitest';
import { discordStandIn } from '../../stand-ins/discord.js';
import { serve } from '../../stand-ins/server.js';
import { postingSandbox, tinyClip } from '../../support/archived.js';
import { SHORT_RUN } from '../../support/extensions.js';
import { logged, sandbox } from '../../support/sandbox.js';
import { countPixels, frameAt } from '../../support/video.js';

test('overlay draws its card for a while, as plain text, and its clock throughout', async () => {
  const box = sandbox({ DOTSCR_EXT_OVERLAY_TEXT: `100% it's %{pts} a:b,c;[d] \\` });
  box.configure('[extensions]\nload = overlay\n[ext.overlay]\nseconds = 0.5\nclock = On');
  const { video } = await box.json(SHORT_RUN);
  const navy = (red, green, blue) => red < 20 && green < 20 && Math.abs(blue - 128) < 20;
  const halves = async (seconds) => {
    const { rgb } = await frameAt(video, seconds);
    const parts = [rgb.subarray(0, rgb.length / 2), rgb.subarray(rgb.length / 2)];
    return parts.map((part) => countPixels({ rgb: part }, navy) > 1500);
  };
  expect(await halves(0.2)).toEqual([true, true]);
  expect(await halves(0.9)).toEqual([true, false]);
});

test('webhook pings after a good run, and tells of a failed one', async () => {
  const server = await serve({ 'GET /ping-Ff6': () => ({}), 'POST /alarm-Gg7': () => ({}) });
  const box = sandbox({
    DOTSCR_EXTENSIONS_LOAD: 'webhook',
    DOTSCR_EXT_WEBHOOK_URL: `${server.url}/alarm-Gg7`,
    DOTSCR_EXT_WEBHOOK_PING_URL: `${server.url}/ping-Ff6`,
  });
  await box.json(SHORT_RUN);
  expect(server.requests.map(({ route }) => route)).toEqual(['GET /ping-Ff6']);

  server.inject({ route: 'POST /alarm-Gg7', fault: '5xx' });
  const failed = await box.dotscr(SHORT_RUN, { DOTSCR_PATHS_FFMPEG: '/no/ffmpeg' });
  expect(server.requests.slice(1).map((request) => request.json())).toMatchObject([
    { kind: 'failed', message: expect.stringContaining('/no/ffmpeg') },
  ]);
  expect(logged(failed)[0]).toBe('The extension "webhook" failed in its notifier: its url answered 503.');
});

test.each([
  [301, ['POST /old-Gg7', 'POST /new'], 'Unknown unit'],
  [302, ['POST /old-Gg7'], 'answered 302, a redirect'],
])('an alert that meets a %i is delivered or reported', async (status, routes, words) => {
  const server = await serve({
    'POST /old-Gg7': () => ({ status, headers: { location: '/new' } }),
    'POST /new': (request) => ({ body: request.json() }),
  });
  const box = sandbox({ DOTSCR_EXTENSIONS_LOAD: 'webhook', DOTSCR_EXT_WEBHOOK_URL: `${server.url}/old-Gg7` });
  const [first] = logged(await box.dotscr(['run', '--unit', 'NOSUCH']));
  expect([server.requests.map(({ route }) => route), server.violations]).toEqual([routes, []]);
  expect(first).toContain(words);
});

test('discord posts the clip and its follow-up as plain text, through a rate limit', async () => {
  const discord = await discordStandIn();
  const box = postingSandbox([discord]);
  await box.queue({ description: { caption: '*Big* @everyone', followup: 'More', sensitive: true } });
  discord.server.inject({ route: discord.route, fault: '429' });

  const [{ posts }] = await box.json(['post']);
  expect(posts).toEqual([
    { destination: 'discord', status: 'posted', url: 'https://discord.com/channels/42/43/1' },
  ]);
  expect(discord.posts()).toMatchObject([
    { text: '\\*Big\\* @\u200beveryone', video: tinyClip(), filename: 'SPOILER_clip.mp4' },
    { text: 'More', video: null },
  ]);
  expect(discord.server.violations).toEqual([]);
});

test("after a lost answer an extension's destination is not posted to again", async () => {
  const discord = await discordStandIn();
  const box = postingSandbox([discord]);
  await box.queue();
  discord.server.inject({ route: discord.route, fault: 'reset', afterActing: true });

  const first = await box.dotscr(['post', '--verbose']);
  expect([first.exitCode, logged(first)]).toEqual([1, [expect.stringContaining('--not-posted')]]);
  expect(first.stderr).not.toContain('discord-token');
  await box.dotscr(['post']);
  expect(discord.posts()).toHaveLength(1);
});
