import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { facetsOf, recordKey } from '../../../../src/steps/post/bluesky/record.js';
import { defuse } from '../../../../src/plugins/destinations/defuse.js';
import { cidOf } from '../../../stand-ins/bluesky-rules.js';
import { blueskyStandIn } from '../../../stand-ins/bluesky.js';
import { DESCRIPTION } from '../../../support/archived.js';
import { later, scene } from '../scene.js';

const LOGIN = 'POST /xrpc/com.atproto.server.createSession';
const setUp = (env) => scene(blueskyStandIn, env);
const saying = (words) => expect.stringContaining(words);

describe('a post', () => {
  test('has its shape, label and warning, and links to itself', async () => {
    const { standIn, outcome } = await setUp();
    const { thread } = await outcome({ description: { sensitive: true, warning: 'Cartoon gore' } });
    const [post, reply] = standIn.posts();
    expect(post.record).toMatchObject({
      text: `Cartoon gore\n${DESCRIPTION.caption}`,
      embed: { alt: DESCRIPTION.altText, aspectRatio: { width: 64, height: 48 } },
      labels: { values: [{ val: 'graphic-media' }] },
    });
    expect(reply.record.reply.root).toEqual({ uri: post.uri, cid: post.cid });
    expect(thread.parts[0].sent.url).toBe(
      post.uri.replace('at://', 'https://bsky.app/profile/').replace('app.bsky.feed.post', 'post'),
    );
  });

  test.each([
    ['graphemes', '👍🏽'.repeat(300), '星'],
    ['bytes', '👨‍👩‍👧'.repeat(166), '👨‍👩‍👧'],
  ])('is fitted by its %s', async (_, full, more) => {
    const { standIn, outcome } = await setUp();
    await outcome({ description: { caption: full + more } });
    expect(standIn.posts().map(({ text }) => text)).toEqual([full, more, DESCRIPTION.followup]);
  });

  test("has facets for a filter's link and tag, and none for a unit's text", async () => {
    const { standIn, outcome } = await setUp();
    const filterPost = (post) => ({
      ...post,
      caption: `${post.caption} #retro https://example.com/a @ann.test`,
    });
    await outcome({ description: { caption: '星 TOASTERS.AD @bob.test #one' } }, { hooks: { filterPost } });
    const { text, facets } = standIn.posts()[0].record;
    const marked = facets.map(({ index }) =>
      Buffer.from(text).toString('utf8', index.byteStart, index.byteEnd),
    );
    expect(marked.sort()).toEqual(['#retro', 'https://example.com/a']);
  });

  test("defused text holds nothing that Bluesky's own parser marks", () => {
    const pieces = fc.constantFrom(...'ab1.@#$:/( \n＃', '.AD', '.com', 'https://', 'MSFT');
    const property = fc.property(fc.array(pieces, { maxLength: 30 }), (list) => {
      expect(facetsOf(defuse(list.join('')))).toEqual([]);
    });
    fc.assert(property, { seed: 31, numRuns: 1000 });
  });

  test('that goes out a day late keeps its key and takes the new date', async () => {
    const { standIn, box, outcome } = await setUp({ DOTSCR_POST_RETRIES: '0' });
    standIn.server.inject({ route: standIn.postRoute, fault: '5xx' });
    await outcome();
    await box.drain({ context: later(86_400) });
    const [first, second] = standIn.server.requests.flatMap((r) =>
      r.route === standIn.postRoute ? [r.json()] : [],
    );
    expect(second.rkey).toBe(first.rkey);
    expect(Date.parse(second.record.createdAt) - Date.parse(first.record.createdAt)).toBeGreaterThan(
      86_000_000,
    );
  });

  test('is not doubled even by a look-up that misses it', async () => {
    const { standIn, outcome } = await setUp();
    standIn.server.inject({ route: standIn.postRoute, fault: 'reset', afterActing: true });
    const fault = { status: 400, body: { error: 'RecordNotFound' } };
    standIn.server.inject({ route: 'GET /xrpc/com.atproto.repo.getRecord', fault });
    expect([(await outcome()).status, standIn.posts().length]).toEqual(['posted', 2]);
  });

  test('has the key that an earlier dotscr would have given it', () => {
    expect(recordKey({ createdAt: '2026-12-20T07:00:00.123Z', key: 'key' })).toBe('3n53h74hzbkdf');
  });
});

describe('the session', () => {
  const fileOf = ({ data }) => join(data, 'state/sessions', readdirSync(join(data, 'state/sessions'))[0]);

  test('is kept from others and between runs, and renewed without a login while that works', async () => {
    const { standIn, box, count, outcome } = await setUp();
    const posted = async (options) => [
      (await outcome({}, options)).status,
      count(LOGIN),
      count('refreshSession'),
    ];
    expect(await posted()).toEqual(['posted', 1, 0]);
    expect(statSync(fileOf(box)).mode & 0o777).toBe(0o600);
    expect(await posted()).toEqual(['posted', 1, 0]);
    standIn.expireTokens('access');
    expect(await posted()).toEqual(['posted', 1, 1]);
    standIn.expireTokens('access', 'refresh');
    expect(await posted()).toEqual(['posted', 2, 2]);
    writeFileSync(fileOf(box), '{"version":');
    expect(await posted()).toEqual(['posted', 3, 2]);
    expect(await posted({ context: later(7000) })).toEqual(['posted', 3, 3]);
    expect(standIn.server.violations).toEqual([]);
  });

  test('does not cover for a mistyped password', async () => {
    const { box, check } = await setUp({ DOTSCR_BLUESKY_IDENTIFIER: '@savers.test' });
    expect(await check()).toEqual({ ok: true, detail: '@savers.test' });
    box.env.DOTSCR_BLUESKY_APP_PASSWORD = 'mistyped';
    expect(await check()).toEqual({ ok: false, detail: saying('identifier and app_password') });
  });

  test("goes to the account's own server, unless that address is not safe", async () => {
    const home = await blueskyStandIn();
    const moved = await setUp();
    moved.standIn.behaviour.pds = home.server.url;
    await moved.check();
    expect(home.server.requests[0].route).toContain('getSession');

    const unsafe = await setUp();
    unsafe.standIn.behaviour.pds = home.server.url.replace('//', '//name:word@');
    expect(await unsafe.check()).toMatchObject({ ok: true });
  });
});

describe('trouble', () => {
  const answer = (status, error) => ({ status, body: { error, message: 'No' } });

  test.each([
    ['two-factor sign-in', answer(401, 'AuthFactorTokenRequired'), 'an app password'],
    ['a takedown', answer(401, 'AccountTakedown'), 'Sign in to Bluesky'],
    ['a refused login', answer(400, 'InvalidRequest'), 'keys in [bluesky]'],
    [
      'a wrong address',
      { status: 404, headers: { 'content-type': 'text/html' }, body: '<p>' },
      'service_url',
    ],
    ['a redirect', { status: 301, headers: { location: '/moved' } }, 'service_url'],
  ])('%s is reported once with advice, and the post stays queued', async (_, fault, advice) => {
    const { standIn, box } = await setUp();
    standIn.server.inject({ route: LOGIN, fault, times: 2 });
    await box.queue();
    const drains = [await box.drain(), await box.drain(), await box.drain()];
    expect(drains.map(({ exitCode }) => exitCode)).toEqual([1, 75, 0]);
    expect(drains.flatMap(({ lines }) => lines.filter((line) => /^error/.test(line)))).toEqual([
      saying(advice),
    ]);
  });

  test('an unverified e-mail address shows in the check, and keeps the post queued', async () => {
    const { standIn, check, outcome } = await setUp();
    standIn.behaviour.barred = 'unconfirmed_email';
    expect(await check()).toEqual({ ok: false, detail: expect.stringMatching(/takes no video.*Verify/) });
    expect(await outcome()).toMatchObject({ status: 'pending', problem: saying('Verify') });
  });

  test("the day's allowance of videos is waited for", async () => {
    const { standIn, box, count } = await setUp();
    standIn.behaviour.barred = 'daily_vid_limit_exceeded';
    await box.queue();
    expect([(await box.drain()).exitCode, (await box.drain()).exitCode, count('uploadVideo')]).toEqual([
      75, 75, 1,
    ]);
    standIn.behaviour.barred = undefined;
    expect((await box.drain({ context: later(3601) })).exitCode).toBe(0);
  });
});

describe('mentions', () => {
  const words = ({ messages }) => messages.map(({ text }) => text.split(' ')[1]);

  test('come once each and oldest first, past a page, and also when one is listed late', async () => {
    const { standIn, read } = await setUp();
    const at = Date.now();
    standIn.mention({ author: 'ann', text: 'earlier', at });
    const { bookmark } = await read();
    const numbers = Array.from({ length: 120 }, (_, n) => String(n));
    for (const text of numbers) standIn.mention({ author: 'ann', text, at: at + Number(text) });
    const first = await read(bookmark);
    expect(words(first)).toEqual(numbers);

    standIn.mention({ author: 'bob', text: 'late', at: at - 60_000 });
    standIn.mention({ author: 'eve', text: '', record: { text: 7 } });
    standIn.mention({ author: 'savers', text: 'own', at: at + 3_600_000 });
    const second = await read(first.bookmark);
    expect([words(second), second.messages[1].own]).toEqual([['late', 'own'], true]);
    expect(second.bookmark.seen).toHaveLength(1);
    expect(await read(second.bookmark)).toEqual({ messages: [], bookmark: second.bookmark });
  });

  test('within a conversation are answered under its root', async () => {
    const { standIn, read, outcome } = await setUp();
    const { bookmark } = await read();
    const root = { uri: 'at://did:web:bob.test/app.bsky.feed.post/1', cid: cidOf('root') };
    standIn.mention({ author: 'ann', text: 'stars', record: { reply: { root, parent: root } } });
    const [{ ref }] = (await read(bookmark)).messages;
    await outcome({
      replyTo: { destination: 'bluesky', message: ref, author: 'ann.test', visibility: 'public' },
    });
    expect(standIn.posts().map(({ record }) => record.reply.root)).toEqual([root, root]);
  });
});
