import { describe, expect, test } from 'vitest';
import { configuredDestinations } from '../../../src/steps/post/built-in-networks.js';
import { readInbox } from '../../../src/steps/post/probe.js';
import { STAND_INS } from '../../stand-ins/all.js';
import { postingSandbox, tinyClip } from '../../support/archived.js';
import { testContext } from '../../support/sandbox.js';

describe.each(Object.keys(STAND_INS))('a mention on %s', (name) => {
  /** X allows a bot one reply. Elsewhere the follow-up comes after it. */
  const messages = name === 'x' ? [1] : [1, 2];
  const thread = (id, reply) => [id, reply.id].slice(0, messages.length);

  async function mentioned(traits) {
    const standIn = await STAND_INS[name]();
    const box = postingSandbox([standIn]);
    const [destination] = await configuredDestinations(box.config());
    const read = (bookmark) =>
      readInbox(destination, { config: box.config(), context: testContext() }, bookmark);
    const { bookmark } = await read();
    const id = await standIn.mention({ author: 'ann', text: 'flying toasters', ...traits });
    const { messages: heard } = await read(bookmark);
    expect(heard).toMatchObject([{ text: expect.stringContaining('flying toasters'), own: false }]);
    const [{ ref, author, visibility }] = heard;
    return {
      standIn,
      box,
      id,
      author,
      replyTo: { destination: name, message: ref, author: author.handle, visibility },
    };
  }

  test('is answered with a clip', async () => {
    const { standIn, box, id, replyTo } = await mentioned();
    await box.queue({ replyTo });
    expect((await box.drain()).exitCode).toBe(0);
    const [reply] = standIn.posts();
    expect(standIn.posts().map(({ parent }) => parent)).toEqual(thread(id, reply));
    expect([tinyClip().equals(reply.video), standIn.server.violations]).toEqual([true, []]);
  });

  test('is answered with text alone', async () => {
    const { standIn, box, id, replyTo } = await mentioned();
    await box.archive.storeText({ text: 'No such saver', destinations: [name], replyTo });
    expect((await box.drain()).exitCode).toBe(0);
    expect(standIn.posts()).toMatchObject([{ parent: id, text: expect.stringContaining('No such saver') }]);
    expect(standIn.posts()[0].video).toBeUndefined();
  });

  test.each(messages)('is answered once when the answer to message %i is lost', async (nth) => {
    const { standIn, box, id, replyTo } = await mentioned();
    await box.queue({ replyTo });
    standIn.server.inject({ route: standIn.postRoute, nth, fault: 'reset', afterActing: true });
    expect((await box.drain()).exitCode).toBe(0);
    expect(standIn.posts().map(({ parent }) => parent)).toEqual(thread(id, standIn.posts()[0]));
    expect(standIn.server.requests.filter(({ route }) => route === standIn.postRoute)).toHaveLength(
      messages.length,
    );
  });

  test('says whether its author is a bot, where the network does', async () => {
    const { standIn, author } = await mentioned({ bot: true });
    expect([author.bot, (await mentioned()).author.bot]).toEqual([standIn.has.botFlag, false]);
  });

  test.each(['private', 'direct'])('that is %s is never answered in public', async (visibility) => {
    const { standIn, box, replyTo } = await mentioned({ visibility });
    const { id } = await box.queue({ replyTo: { ...replyTo, visibility } });
    const before = standIn.server.requests.length;
    const [{ status }] = (await box.drain()).posts.get(id);
    if (standIn.has.privateReplies) {
      expect(replyTo.visibility).toBe(visibility);
      expect(standIn.posts().map((post) => post.visibility)).toEqual(['direct', 'direct']);
    } else {
      expect([status, standIn.server.requests.length]).toEqual(['failed', before]);
    }
  });
});
