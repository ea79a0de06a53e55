import { describe, expect, test } from 'vitest';
import { configuredDestinations } from '../../../../src/steps/post/built-in-networks.js';
import { createCall } from '../../../../src/steps/post/call.js';
import { KINDS } from '../../../stand-ins/mastodon-kinds.js';
import { mastodonStandIn } from '../../../stand-ins/mastodon.js';
import { DESCRIPTION } from '../../../support/archived.js';
import { testContext } from '../../../support/sandbox.js';
import { scene } from '../scene.js';

const saying = (words) => expect.stringContaining(words);
const [MIB_40, PLEROMA] = [40 * 2 ** 20 - 1, { bytes: 16_000_000 - 32_768, text: 5000, altText: 5000 }];
const LIMITS = {
  Mastodon: { bytes: 99 * 2 ** 20 - 1, text: 500, altText: 1500 },
  'Mastodon 3.5': { bytes: MIB_40, maxFps: 60, maxPixels: 1920 * 1200, text: 500 },
  'Mastodon 3.3': { bytes: MIB_40, maxFps: 60, maxPixels: 1920 * 1200 },
  GoToSocial: { bytes: MIB_40, text: 5000, altText: 1500 },
  Pleroma: PLEROMA,
  Akkoma: PLEROMA,
};

describe.each(Object.keys(KINDS))('%s', (kind) => {
  const setUp = (env) => scene(() => mastodonStandIn(kind), env);

  test('passes the check with a working token, and says what is wrong with another', async () => {
    const { standIn, check } = await setUp();
    expect(await check()).toEqual({ ok: true, detail: saying('@savers on') });
    standIn.behaviour.scopes = ['read:accounts', 'read:statuses', 'write:media', 'write:statuses'];
    expect(await check()).toMatchObject({ ok: true });
    standIn.behaviour.revoked = true;
    expect(await check()).toEqual({ ok: false, detail: saying('access_token') });
    expect(standIn.server.violations).toEqual([]);
  });

  test('tells its limits', async () => {
    const config = (await setUp()).box.config();
    const [destination] = await configuredDestinations(config);
    expect(await destination.fetchLimits(createCall(config.post, testContext()))).toMatchObject(LIMITS[kind]);
  });

  test('gets a thread once, through a lost answer to each message and with its key forgotten', async () => {
    const { standIn, outcome } = await setUp({ DOTSCR_POST_LANGUAGE: 'pt-BR' });
    const lost = { route: standIn.postRoute, fault: 'reset', afterActing: true, onHit: standIn.forgetKeys };
    standIn.server.inject({ ...lost, times: 2 });
    expect(await outcome()).toMatchObject({ status: 'posted' });
    expect(standIn.posts()).toMatchObject([
      { text: DESCRIPTION.caption, language: 'pt', video: expect.any(Buffer) },
      { text: DESCRIPTION.followup, language: 'pt' },
    ]);
    // The same caption again, which must not be taken for the first.
    standIn.server.inject({ route: standIn.postRoute, fault: '5xx' });
    await outcome();
    expect([standIn.posts().length, standIn.server.violations]).toEqual([4, []]);
  });
});

test.each(['Mastodon', 'Mastodon 3.5', 'GoToSocial'])(
  'the check finds a read-only token on %s',
  async (kind) => {
    const { standIn, check } = await scene(() => mastodonStandIn(kind));
    standIn.behaviour.scopes = ['read'];
    expect(await check()).toEqual({ ok: false, detail: saying('"write"') });
  },
);

test.each(['GoToSocial', 'Pleroma', 'Akkoma'])('%s counts the whole of a link', async (kind) => {
  const { standIn, outcome } = await scene(() => mastodonStandIn(kind));
  standIn.behaviour.statuses.max_characters = 50;
  const link = `https://example.com/${'a'.repeat(25)}`;
  await outcome(
    { description: { followup: null } },
    { hooks: { filterPost: (post) => ({ ...post, caption: `Marquee ${link}` }) } },
  );
  expect(standIn.posts().map(({ text }) => text)).toEqual(['Marquee', link]);
});

test('an upload that GoToSocial has dropped is made again', async () => {
  const { standIn, outcome } = await scene(() => mastodonStandIn('GoToSocial'));
  standIn.server.inject({ route: standIn.postRoute, fault: '429', onHit: standIn.expireMedia });
  expect([(await outcome()).status, standIn.uploads()]).toEqual(['posted', 2]);
});
