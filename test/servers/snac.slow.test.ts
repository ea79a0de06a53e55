import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scene } from '../steps/post/scene.js';
import { DESCRIPTION, tinyClip } from '../support/archived.js';
import { paddedClip } from '../support/padded-clip.js';
import { realSnac, SNAC } from './real-snac.js';
import { spoilNext } from './spoil.js';

test.skipIf(!existsSync(SNAC))(
  'snac takes each clip with its thread, and never holds a post twice',
  async () => {
    const { standIn: snac, box, check, outcome } = await scene(realSnac, { DOTSCR_POST_RETRIES: '0' });
    expect(await check()).toEqual({ ok: true, detail: expect.stringContaining('@savers') });

    const filterPost = (post) => ({ ...post, caption: `${post.caption} #retro` });
    const description = { caption: 'Marquee #one', warning: 'Flashing lights' };
    expect(await outcome({ description }, { hooks: { filterPost } })).toMatchObject({ status: 'posted' });
    const thread = await snac.statuses();
    const post = thread.find(({ in_reply_to_id }) => !in_reply_to_id);
    expect(post).toMatchObject({
      spoiler_text: 'Flashing lights',
      media_attachments: [{ type: 'video', description: DESCRIPTION.altText }],
    });
    // snac makes a tag even of a defused word, but not the tag that people follow.
    expect(post.tags.map(({ name }) => name)).toEqual(['\u200bone', 'retro']);
    expect(thread.filter(({ in_reply_to_id }) => in_reply_to_id === post.id)).toHaveLength(1);

    for (const afterActing of [true, false]) {
      const before = (await snac.statuses()).length;
      spoilNext('v1/statuses', afterActing);
      expect(await outcome({ bytes: paddedClip(100) })).toMatchObject({
        status: 'pending',
        problem: expect.stringContaining('the answer was lost'),
      });
      const { exitCode, lines } = await box.drain();
      expect(exitCode, lines.join('\n')).toBe(0);
      expect(await snac.statuses()).toHaveLength(before + 2);
    }

    // The later uploads have left the first one as it was.
    const video = await (await fetch(post.media_attachments[0].url)).arrayBuffer();
    expect(tinyClip().equals(Buffer.from(video))).toBe(true);

    box.env.DOTSCR_MASTODON_ACCESS_TOKEN = 'mistyped';
    expect(await check()).toEqual({ ok: false, detail: expect.stringContaining('access_token') });
  },
);

test.skipIf(!existsSync(SNAC))(
  'unpost takes a thread off snac, and the run can then be posted again',
  async () => {
    const { standIn: snac, box } = await scene(realSnac);
    const ids = async () => (await snac.statuses()).map(({ id }) => id).sort();
    const [other, { id }] = [await box.queue(), await box.queue()];
    await box.json(['post', other.id]);
    const others = await ids();
    await box.json(['post', id]);
    const before = await ids();
    expect(before).toHaveLength(4);

    const [first, reply] = box.archive.find(id).record.posts[0].thread.parts.map(({ sent }) => sent);
    await snac.remove(reply.url);
    if (!snac.canDelete) {
      const { exitCode, stderr } = await box.dotscr(['unpost', id]);
      expect([exitCode, stderr]).toEqual([
        1,
        expect.stringMatching(`${first.url}.*snac does from version 2.84`),
      ]);
      await snac.remove(first.url);
    }
    // Only the answer is lost, so the repeat meets a post that is gone.
    const spoilt = spoilNext(first.ref, true);
    await box.json(['unpost', id]);
    expect([spoilt(), await ids()]).toEqual([true, others]);
    await box.json(['unpost', id]);

    await box.json(['post', id]);
    const again = (await snac.statuses()).filter((status) => !before.includes(status.id));
    const post = again.find(({ in_reply_to_id }) => !in_reply_to_id);
    expect(again.filter((status) => status !== post)).toMatchObject([{ in_reply_to_id: post.id }]);
    expect(post.media_attachments).toMatchObject([{ type: 'video', description: DESCRIPTION.altText }]);
  },
);
