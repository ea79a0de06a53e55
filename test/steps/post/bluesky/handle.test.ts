import { expect, test } from 'vitest';
import { blueskyStandIn } from '../../../stand-ins/bluesky.js';
import { scene } from '../scene.js';

test.each(['\u202a@savers.test\u202c', '@\u200esavers.test', '\u2066savers.test\u2069\u00a0'])(
  'a handle works as it was pasted: %j',
  async (handle) => {
    const { box, check } = await scene(blueskyStandIn, { DOTSCR_BLUESKY_IDENTIFIER: undefined });
    box.configure(`[bluesky]\nidentifier = ${handle}\n`);
    expect(await check()).toEqual({ ok: true, detail: '@savers.test' });
  },
);

test('a handle without its domain gets a hint, and uses up no login', async () => {
  const { standIn, check } = await scene(blueskyStandIn, { DOTSCR_BLUESKY_IDENTIFIER: '@savers' });
  expect(await check()).toEqual({
    ok: false,
    detail: expect.stringContaining('Did you mean "savers.bsky.social"?'),
  });
  expect(standIn.server.requests).toEqual([]);
});
