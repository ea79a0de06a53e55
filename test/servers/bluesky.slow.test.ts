import { expect, test, vi } from 'vitest';
import { later, scene } from '../steps/post/scene.js';
import { DESCRIPTION, tinyClip } from '../support/archived.js';
import { paddedClip } from '../support/padded-clip.js';
import { realPds } from './real-pds.js';
import { spoilNext } from './spoil.js';

test('a real PDS takes the records, and never holds a post twice', async () => {
  const {
    standIn: pds,
    box,
    check,
    outcome,
  } = await scene(realPds, { DOTSCR_POST_RETRIES: '0', DOTSCR_POST_LANGUAGE: 'pt-BR' });
  expect(await check()).toEqual({ ok: true, detail: '@savers.test' });

  const filterPost = (post) => ({ ...post, caption: `${post.caption} #retro` });
  const description = { caption: '👍🏽'.repeat(293), sensitive: true };
  expect(await outcome({ description }, { hooks: { filterPost } })).toMatchObject({ status: 'posted' });
  const [post, reply] = await pds.records();
  const ref = { uri: post.uri, cid: post.cid };
  expect(post.value).toMatchObject({
    text: `${description.caption} #retro`,
    langs: ['pt-BR'],
    facets: [{ features: [{ tag: 'retro' }] }],
    labels: { values: [{ val: 'graphic-media' }] },
    embed: { alt: DESCRIPTION.altText, video: { mimeType: 'video/mp4' } },
  });
  expect(reply.value).toMatchObject({ text: DESCRIPTION.followup, reply: { root: ref, parent: ref } });
  expect(tinyClip().equals(await pds.blob(post.value.embed.video.ref.$link))).toBe(true);

  for (const afterActing of [true, false]) {
    const before = (await pds.records()).length;
    spoilNext('putRecord', afterActing);
    expect(await outcome()).toMatchObject({ status: 'pending' });
    expect((await box.drain()).exitCode).toBe(0);
    expect(await pds.records()).toHaveLength(before + 2);
  }

  // Deleting the posts drops their blob, which the video service goes on offering.
  await pds.deleteAll();
  expect(await outcome()).toMatchObject({ status: 'posted' });
  const [again] = await pds.records();
  expect(again.value.embed.video.size).toBeGreaterThan(tinyClip().length);

  // Its limit is the 5 MiB of a server that was set up by hand, and this version does not tell.
  expect(await outcome({ bytes: paddedClip(6_000_000) })).toMatchObject({
    status: 'failed',
    problem: expect.stringContaining('PDS_BLOB_UPLOAD_LIMIT'),
  });

  const { id } = await box.archive.storeText({ text: 'With a renewed session', destinations: ['bluesky'] });
  const watch = vi.spyOn(globalThis, 'fetch');
  expect((await box.drain({ context: later(7000), fresh: [id] })).exitCode).toBe(0);
  expect(watch.mock.calls.map(([url]) => url.pathname.split('.').at(-1))).toEqual([
    'refreshSession',
    'describeServer',
    'putRecord',
  ]);
  watch.mockRestore();
  expect(pds.server.violations).toEqual([]);

  box.env.DOTSCR_BLUESKY_APP_PASSWORD = 'mistyped';
  expect(await check()).toEqual({ ok: false, detail: expect.stringContaining('app_password') });
});

test('unpost takes a thread off a real PDS, and the run can then be posted again', async () => {
  const { standIn: pds, box } = await scene(realPds);
  const [other, { id }] = [await box.queue({ bytes: paddedClip(100) }), await box.queue()];
  await box.json(['post', other.id]);
  const others = await pds.records();
  await box.json(['post', id]);
  const before = await pds.records();
  expect(before).toHaveLength(4);

  // Only the answer is lost, so the repeat meets a post that is gone.
  const spoilt = spoilNext('deleteRecord', true);
  await box.json(['unpost', id]);
  expect([spoilt(), await pds.records()]).toEqual([true, others]);
  await box.json(['unpost', id]);

  await box.json(['post', id]);
  const [post, reply, ...more] = (await pds.records()).slice(2);
  expect([post.value.text, reply.value.reply.root.uri, more]).toEqual([DESCRIPTION.caption, post.uri, []]);
  expect(before.map(({ uri }) => uri)).not.toContain(post.uri);
  const video = Buffer.from(await pds.blob(post.value.embed.video.ref.$link));
  expect(video.subarray(0, tinyClip().length).equals(tinyClip())).toBe(true);
});
