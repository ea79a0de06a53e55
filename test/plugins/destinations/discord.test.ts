import { expect, test } from 'vitest';
import { discordStandIn } from '../../stand-ins/discord.js';
import { serve } from '../../stand-ins/server.js';
import { postingSandbox, tinyClip } from '../../support/archived.js';

test('in a Discord forum each clip opens a thread, with the tags that it wants, and its follow-up joins it', async () => {
  const discord = await discordStandIn();
  Object.assign(discord.behaviour, { forum: true, needsTag: true });
  const box = postingSandbox([discord]);
  await box.queue({ description: { caption: `*Big* TOASTERS.AD\nSpeed: 10`, warning: 'Flashing' } });
  await box.queue({ description: { caption: `a${'🌟'.repeat(60)}`, followup: null } });

  const untagged = await box.dotscr(['post']);
  expect([untagged.exitCode, untagged.stderr]).toEqual([1, expect.stringContaining('forum_tags')]);
  await box.json(['post'], { DOTSCR_EXT_DISCORD_FORUM_TAGS: '7, 8' });
  const inThread = (name) =>
    discord
      .posts()
      .filter(
        (post) =>
          post.channel_id === discord.posts().find(({ thread_name }) => thread_name === name)?.channel_id,
      );
  expect(inThread('Flashing: *Big* TOASTERS.AD')).toMatchObject([
    { video: tinyClip(), applied_tags: ['7', '8'] },
    { text: expect.stringContaining('Back in'), video: null },
  ]);
  expect(inThread(`a${'🌟'.repeat(49)}`)).toHaveLength(1);
  expect([discord.posts().length, discord.server.violations]).toEqual([3, []]);
});

test('a clip that is too large gets advice that names megabytes', async () => {
  const discord = await discordStandIn();
  const box = postingSandbox([discord]);
  await box.queue();
  discord.server.inject({ route: discord.route, fault: { status: 413, body: 'Payload Too Large' } });
  expect((await box.dotscr(['post'])).stderr).toContain('Lower [ext.discord] megabytes');
});

test.each([
  [301, 0, 2],
  [302, 1, 0],
])('a web hook that answers %i gives exit code %i and %i posts', async (status, exitCode, posts) => {
  const discord = await discordStandIn();
  const moved = ({ url }) => ({
    status,
    headers: { location: discord.env.DOTSCR_EXT_DISCORD_WEBHOOK_URL + url.search },
  });
  const old = await serve({ 'GET /old-hook': moved, 'POST /old-hook': moved });
  const box = postingSandbox([discord], { DOTSCR_EXT_DISCORD_WEBHOOK_URL: `${old.url}/old-hook` });
  await box.queue();
  const result = await box.dotscr(['post']);
  expect([result.exitCode, discord.posts().length]).toEqual([exitCode, posts]);
  expect(result.stderr.includes('Put the new address')).toBe(posts === 0);
});

test.each(['/api/', '/api/v6/', '/api/v10/'])(
  "a wait of 2 s is read as 2 s, with %s in the web hook's address",
  async (api) => {
    const discord = await discordStandIn();
    const webhook = discord.env.DOTSCR_EXT_DISCORD_WEBHOOK_URL.replace('/api/', api);
    const box = postingSandbox([discord], {
      DOTSCR_EXT_DISCORD_WEBHOOK_URL: webhook,
      DOTSCR_POST_RETRIES: '0',
    });
    await box.queue();
    discord.server.inject({ route: discord.route, fault: '429', seconds: 2 });
    const start = Date.now();
    const postAfter = async (ms) =>
      (await box.dotscr(['post'], {}, { now: () => new Date(start + ms) })).exitCode;
    expect([await postAfter(0), await postAfter(1000), await postAfter(3000)]).toEqual([75, 75, 0]);
  },
);

test("a channel's link is told from a web hook's address", async () => {
  const discord = await discordStandIn();
  const box = postingSandbox([discord], {
    DOTSCR_EXT_DISCORD_WEBHOOK_URL: `${discord.server.url}/channels/42/43`,
  });
  const { id } = await box.queue();
  expect((await box.dotscr(['post'])).stderr).toContain("this is not a web hook's address");
  expect(box.archive.find(id).record.posts).toMatchObject([{ status: 'pending' }]);
});
