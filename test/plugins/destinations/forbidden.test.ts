import { describe, expect, test } from 'vitest';
import { httpFault } from '../../../src/plugins/destinations/fault.js';
import { STAND_INS } from '../../stand-ins/all.js';
import { FIREWALL } from '../../stand-ins/behaviour.js';
import { scene } from '../../steps/post/scene.js';
import { DESCRIPTION } from '../../support/archived.js';

const saying = (words) => expect.stringContaining(words);
const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };
const WHO_AM_I = { x: 'GET /2/users/me', mastodon: 'GET /api/v1/accounts/verify_credentials' };

describe.each(['x', 'mastodon'])('on %s, a 403 to a reply', (name) => {
  async function asked() {
    const set = await scene(STAND_INS[name], NO_RETRIES);
    const message = set.standIn.mention({ author: 'ann', text: 'stars' });
    return { ...set, replyTo: { destination: name, message, author: 'ann', visibility: 'public' } };
  }

  test.each([
    ['by the server', ({ behaviour }) => (behaviour.refuseReplies = true)],
    ['by a firewall', ({ server, postRoute }) => server.inject({ route: postRoute, fault: FIREWALL })],
  ])('%s fails that reply, and later clips go out', async (_, refuse) => {
    const { standIn, outcome, replyTo } = await asked();
    refuse(standIn);
    expect(await outcome({ replyTo })).toMatchObject({
      status: 'failed',
      problem: saying('though the account works'),
    });
    expect([(await outcome()).status, standIn.posts().length, standIn.server.violations]).toEqual([
      'posted',
      2,
      [],
    ]);
  });

  test("of the bot's own thread fails only the rest of that thread", async () => {
    const { standIn, outcome } = await asked();
    standIn.server.inject({ route: standIn.postRoute, nth: 2, fault: { status: 403 } });
    expect([(await outcome()).status, standIn.posts().length]).toEqual(['failed', 1]);
  });

  test.each([
    ['is barred too', { status: 403 }],
    ['cannot be tried', '5xx'],
  ])('keeps it queued if the account %s', async (_, fault) => {
    const { standIn, box, outcome, replyTo } = await asked();
    standIn.server.inject({ route: standIn.postRoute, fault: { status: 403 } });
    standIn.server.inject({ route: WHO_AM_I[name], fault });
    const { status, thread } = await outcome({ replyTo });
    expect([status, thread.parts[0].attempt, (await box.drain()).exitCode]).toEqual([
      'pending',
      undefined,
      0,
    ]);
  });
});

test('a token that may not read still gets past a refused reply on Mastodon', async () => {
  const { standIn, outcome } = await scene(STAND_INS.mastodon);
  Object.assign(standIn.behaviour, { scopes: ['write'], refuseReplies: true });
  const message = standIn.mention({ author: 'ann', text: 'stars' });
  const replyTo = { destination: 'mastodon', message, author: 'ann', visibility: 'public' };
  expect(await outcome({ replyTo })).toMatchObject({ status: 'failed' });
});

describe.each(Object.entries(STAND_INS))("on %s, a firewall's page", (_, start) => {
  const plainText = { status: 403, headers: { 'content-type': 'text/plain' }, body: 'error code: 1020' };

  test.each([FIREWALL, plainText])('is not blamed on the account, and loses no post (%#)', async (fault) => {
    const { standIn, box, check, outcome } = await scene(start);
    for (const route of standIn.server.routes) standIn.server.inject({ route, fault, times: Infinity });
    const [{ detail }, { status, problem }] = [await check(), await outcome()];
    for (const said of [detail, problem])
      expect(said).toMatch(/a proxy or firewall blocked the request[^.]*\. Ask whoever runs it/);
    standIn.server.heal();
    expect([status, (await box.drain()).exitCode, standIn.posts().length]).toEqual(['pending', 0, 2]);
  });

  test('in place of the look-up after a lost answer leaves no doubt to the owner', async () => {
    const { standIn, box, outcome } = await scene(start, NO_RETRIES);
    standIn.server.inject({ route: standIn.postRoute, fault: 'reset', afterActing: true });
    await outcome();
    for (const route of standIn.server.routes) standIn.server.inject({ route, fault: FIREWALL });
    await box.drain();
    standIn.server.heal();
    expect([(await box.drain()).exitCode, standIn.posts().length]).toEqual([0, 2]);
  });
});

test("a firewall's page does not cost a clip on X its alt text", async () => {
  const { standIn, box, outcome } = await scene(STAND_INS.x);
  standIn.server.inject({ route: 'POST /2/media/metadata', fault: FIREWALL });
  expect(await outcome()).toMatchObject({ status: 'pending' });
  await box.drain();
  expect([standIn.posts()[0].altText, standIn.uploads()]).toEqual([DESCRIPTION.altText, 1]);
});

test("an extension's destination tells a firewall's page too, and quotes none of it", () => {
  const fault = httpFault(FIREWALL, new Date(), FIREWALL.body);
  expect(fault).toMatchObject({ kind: 'account', blocked: true, message: expect.not.stringContaining('<') });
});
