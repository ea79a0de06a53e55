import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { later, scene } from '../steps/post/scene.js';
import { DESCRIPTION, tinyClip } from '../support/archived.js';
import { checkout } from '../support/sandbox.js';
import { realPds } from './real-pds.js';

const installed = existsSync(join(checkout, 'test/pds/node_modules/@atproto/dev-env'));

/** Fails the next `putRecord`, before or after the server has it. */
function spoilNextPut(afterActing) {
  const realFetch = fetch;
  const spy = vi.spyOn(globalThis, 'fetch');
  spy.mockImplementation(async (url, init) => {
    if (!String(url).endsWith('putRecord')) return realFetch(url, init);
    spy.mockRestore();
    if (afterActing) await realFetch(url, init);
    throw new Error('the answer was lost');
  });
}

test.skipIf(!installed)('a real PDS takes the records, and never holds a post twice', async () => {
  const { standIn: pds, box, check, outcome } = await scene(realPds, { DOTSCR_POST_RETRIES: '0' });
  expect(await check()).toEqual({ ok: true, detail: '@savers.test' });

  const filterPost = (post) => ({ ...post, caption: `${post.caption} #retro` });
  const description = { caption: '👍🏽'.repeat(293), sensitive: true };
  expect(await outcome({ description }, { hooks: { filterPost } })).toMatchObject({ status: 'posted' });
  const [post, reply] = await pds.records();
  const ref = { uri: post.uri, cid: post.cid };
  expect(post.value).toMatchObject({
    text: `${description.caption} #retro`,
    facets: [{ features: [{ tag: 'retro' }] }],
    labels: { values: [{ val: 'graphic-media' }] },
    embed: { alt: DESCRIPTION.altText, video: { mimeType: 'video/mp4' } },
  });
  expect(reply.value).toMatchObject({ text: DESCRIPTION.followup, reply: { root: ref, parent: ref } });
  expect(tinyClip().equals(await pds.blob(post.value.embed.video.ref.$link))).toBe(true);

  for (const afterActing of [true, false]) {
    const before = (await pds.records()).length;
    spoilNextPut(afterActing);
    expect(await outcome()).toMatchObject({ status: 'pending' });
    expect((await box.drain()).exitCode).toBe(0);
    expect(await pds.records()).toHaveLength(before + 2);
  }

  // Deleting the posts drops their blob, which the video service goes on offering.
  await pds.deleteAll();
  expect(await outcome()).toMatchObject({ status: 'posted' });
  const [again] = await pds.records();
  expect(again.value.embed.video.size).toBeGreaterThan(tinyClip().length);

  const { id } = await box.archive.storeText({ text: 'With a renewed session', destinations: ['bluesky'] });
  const watch = vi.spyOn(globalThis, 'fetch');
  expect((await box.drain({ context: later(7000), fresh: [id] })).exitCode).toBe(0);
  expect(watch.mock.calls.map(([url]) => url.pathname.split('.').at(-1))).toEqual([
    'refreshSession',
    'putRecord',
  ]);
  watch.mockRestore();
  expect(pds.server.violations).toEqual([]);

  box.env.DOTSCR_BLUESKY_APP_PASSWORD = 'mistyped';
  expect(await check()).toEqual({ ok: false, detail: expect.stringContaining('app_password') });
});
