import { describe, expect, test } from 'vitest';
import { openOutbox } from '../../../src/pipeline/post.js';
import { invoke } from '../../../src/steps/post/call.js';
import { STAND_INS } from '../../stand-ins/all.js';
import { discordStandIn } from '../../stand-ins/discord.js';
import { postingSandbox } from '../../support/archived.js';
import { loadedApp } from '../../support/loaded-app.js';

async function discordForum() {
  const discord = await discordStandIn();
  discord.behaviour.forum = true;
  return discord;
}

/** A post with its reply. `sent` is what the archive holds of each, and `remove` deletes one as a new process would. */
async function posted(start) {
  const standIn = await start();
  const box = postingSandbox([standIn]);
  const { id } = await box.queue();
  await box.json(['post']);
  const sent = box.archive.find(id).record.posts[0].thread.parts.map((part) => part.sent);
  async function remove(message) {
    const app = await loadedApp(box.config());
    const [destination] = (await openOutbox(app)).destinations;
    await invoke('deleting the post', { rules: app.config.post, context: app.context }, async (call) => {
      await destination.connect?.(call);
      await destination.delete(message, call);
    });
  }
  return { standIn, box, sent, remove };
}

describe.each(Object.entries({ ...STAND_INS, discord: discordStandIn, discordForum }))('%s', (_, start) => {
  test('deletes the message that is named, and one that is gone counts as done', async () => {
    const { standIn, sent, remove } = await posted(start);
    const [first] = standIn.posts();
    standIn.server.inject({ route: standIn.deleteRoute, fault: 'reset', afterActing: true });
    await remove(sent[1]);
    expect(standIn.posts()).toEqual([first]);
    standIn.remove(first.id);
    for (const message of sent) await remove(message);
    expect([standIn.posts(), standIn.server.violations]).toEqual([[], []]);
  });

  test('does not take a failure, or a message without a link, for done', async () => {
    const { standIn, sent, remove } = await posted(start);
    await expect(remove({ ref: null, url: null })).rejects.toMatchObject({
      kind: 'refused',
      message: expect.stringContaining('link'),
    });
    for (const [fault, kind] of [
      ['5xx', 'unknown'],
      [{ status: 404, body: 'Not Found' }, expect.stringMatching(/account|refused/)],
    ]) {
      standIn.server.inject({ route: standIn.deleteRoute, fault, times: Infinity });
      await expect(remove(sent[0])).rejects.toMatchObject({ kind });
      standIn.server.heal();
    }
    expect(standIn.posts()).toHaveLength(2);
  });
});

test.each(['x', 'bluesky', 'mastodon'])('%s deletes a post that it knows only by its link', async (name) => {
  const { standIn, box, sent, remove } = await posted(STAND_INS[name]);
  const [destination] = (await openOutbox(await loadedApp(box.config()))).destinations;
  await remove(destination.parseLink(sent[1].url));
  expect(standIn.posts()).toMatchObject([{ parent: null }]);
});

test('whatever X answers for a post that is gone, it counts as done, and never for one that stays', async () => {
  const { standIn: x, sent, remove } = await posted(STAND_INS.x);
  const detail = 'Could not find the post.';
  const answers = [
    { body: { data: { deleted: false } } },
    { body: { errors: [{ detail }] } },
    { status: 403, body: { detail } },
  ];
  x.remove(sent[1].ref);
  for (const answer of answers) {
    x.behaviour.deletedAlready = answer;
    await remove(sent[1]);
    x.server.inject({ route: x.deleteRoute, fault: answer });
    await expect(remove(sent[0])).rejects.toMatchObject({ retryable: false });
  }
});

test("another account's post is not taken for gone", async () => {
  const anotherAccount = {
    kind: 'refused',
    message: expect.stringMatching(/posted by another (account|web hook)/),
  };
  const mastodon = await posted(STAND_INS.mastodon);
  const ref = mastodon.standIn.mention({ author: 'old_bot', text: 'A post' });
  for (const sent of [
    { ref, url: null },
    { ref: '7', url: 'https://old.example/@savers/7' },
  ])
    await expect(mastodon.remove(sent)).rejects.toMatchObject(anotherAccount);

  const bluesky = await posted(STAND_INS.bluesky);
  const uri = bluesky.sent[0].ref.uri.replace('did:plc:savers', 'did:plc:others');
  await expect(bluesky.remove({ ref: { uri }, url: null })).rejects.toMatchObject(anotherAccount);
  expect(bluesky.standIn.posts()).toHaveLength(2);

  const discord = await posted(discordStandIn);
  const elsewhere = { ref: '900', url: 'https://discord.com/channels/7/8/900' };
  await expect(discord.remove(elsewhere)).rejects.toMatchObject(anotherAccount);
  discord.standIn.behaviour.id = '901';
  const older = { ref: '900', url: 'https://discord.com/channels/42/43/900' };
  await expect(discord.remove(older)).rejects.toMatchObject(anotherAccount);
});
