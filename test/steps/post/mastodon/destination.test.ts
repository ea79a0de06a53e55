import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { defuse, measure, textOf } from '../../../../src/steps/post/mastodon/text.js';
import { entitiesIn, htmlOf, lengthOf } from '../../../stand-ins/mastodon-rules.js';
import { mastodonStandIn } from '../../../stand-ins/mastodon.js';
import { DESCRIPTION } from '../../../support/archived.js';
import { later, scene } from '../scene.js';

const POST = 'POST /api/v1/statuses';
const LOST = { route: POST, fault: 'reset', afterActing: true };
const setUp = (env) => scene(mastodonStandIn, env);
const saying = (words) => expect.stringContaining(words);
const replyTo = (message, author, visibility) => ({ destination: 'mastodon', message, author, visibility });

describe('a post', () => {
  test("has its warning and flag on the whole thread, and the account's default visibility", async () => {
    const { standIn, outcome } = await setUp();
    standIn.behaviour.defaultVisibility = 'unlisted';
    const { thread } = await outcome({ description: { sensitive: true, warning: 'Flashing lights' } });
    const marks = { warning: 'Flashing lights', sensitive: true, visibility: 'unlisted' };
    expect(standIn.posts()).toMatchObject([{ ...marks, text: DESCRIPTION.caption }, marks]);
    expect(thread.parts[0].sent.url).toBe(`${standIn.server.url}/@savers/${standIn.posts()[0].id}`);
  });

  test("fits the server's limits, with the warning and the name of whom it answers", async () => {
    const { standIn, outcome } = await setUp();
    standIn.behaviour.statuses.max_characters = 30;
    standIn.behaviour.media_attachments.description_limit = 10;
    const author = 'ann@a-long-name.example';
    const asked = standIn.mention({ author, text: 'stars', visibility: 'unlisted' });
    const description = { caption: '👨‍👩‍👧'.repeat(21), followup: null, warning: 'Flash' };
    await outcome({ description, replyTo: replyTo(asked, author, 'unlisted') });
    expect(standIn.posts()).toMatchObject([
      { text: `@${author} ${'👨‍👩‍👧'.repeat(20)}`, altText: 'Words…', visibility: 'unlisted' },
      { text: `@${author} 👨‍👩‍👧`, visibility: 'unlisted' },
    ]);
  });

  test('that is too large for the server is not uploaded', async () => {
    const { standIn, count, outcome } = await setUp();
    standIn.behaviour.media_attachments.video_size_limit = 100;
    expect([await outcome(), count('media')]).toMatchObject([
      { status: 'failed', problem: saying('99 bytes') },
      0,
    ]);
  });
});

describe('text', () => {
  const SEEDED = { seed: 31, numRuns: 1000 };
  const PIECES = [
    ...'ab1.@#:/ \n&<"é＃',
    '.AD',
    'https://',
    'https://example.com/',
    '@ann@example.com',
    ':star:',
    '&lt;',
  ];
  const awkward = fc.array(fc.constantFrom(...PIECES), { maxLength: 25 }).map((list) => list.join(''));

  test('from a unit holds no link, mention, tag or emoji', () => {
    const property = fc.property(awkward, (text) => {
      expect(Object.values(entitiesIn(defuse(text))).flat()).toEqual([]);
      expect(defuse(text).replaceAll('\u200b', '')).toBe(text);
      expect(measure(defuse(text))).toBe(lengthOf(defuse(text)));
    });
    fc.assert(property, SEEDED);
    expect(defuse('TOASTERS.AD at 12:30, Speed: 5')).toBe('TOASTERS.AD at 12:30, Speed: 5');
  });

  test.each([
    'See https://example.com/a/long/path/to/a/page?x=1.',
    'http://a.io',
    'Hi @ann@example.com, 星👨‍👩‍👧',
  ])('from a filter, such as %j, is counted as the server counts', (text) =>
    expect(measure(text)).toBe(lengthOf(text)),
  );

  test('is read back from HTML', () => {
    const plain = awkward.map((text) => text.replaceAll('@', '').replace(/\n+/g, '\n').trim());
    fc.assert(
      fc.property(plain, (text) => textOf(htmlOf(text)) === text),
      SEEDED,
    );
    expect(textOf('<p>&#x2605;&#9733; &constructor;</p><p>b</p>')).toBe('★★ &constructor;\nb');
  });
});

describe('a lost answer', () => {
  test('is covered by the idempotency key when the timeline lags', async () => {
    const { standIn, count, outcome } = await setUp();
    standIn.behaviour.timelineLags = true;
    standIn.server.inject(LOST);
    expect([(await outcome()).status, count(POST), standIn.posts().length]).toEqual(['posted', 3, 2]);
  });

  test('is found past the first page when the key is forgotten', async () => {
    const { standIn, box, outcome } = await setUp({ DOTSCR_POST_RETRIES: '0' });
    standIn.server.inject(LOST);
    await outcome();
    standIn.behaviour.statuses.max_characters = 4;
    for (let n = 0; n < 11; n++) {
      const { id } = await box.archive.storeText({ text: 'one two six ten', destinations: ['mastodon'] });
      await box.drain({ asked: id });
    }
    standIn.behaviour.statuses.max_characters = 500;
    standIn.forgetKeys();
    expect([(await box.drain()).exitCode, standIn.posts().length]).toEqual([0, 46]);
  });

  test("is not confused with another run's post of the same words", async () => {
    const { standIn, box, outcome } = await setUp();
    await outcome();
    standIn.server.inject({ route: POST, nth: 3, fault: '5xx' });
    standIn.server.inject({ route: POST, nth: 5, fault: '5xx' });
    standIn.server.inject({ route: POST, nth: 8, fault: '5xx' });
    await outcome();
    for (const seconds of [0, 3600]) {
      await box.archive.storeText({ text: 'Good morning', destinations: ['mastodon'] });
      await box.drain({ context: later(seconds) });
    }
    expect(standIn.posts()).toHaveLength(6);
  });

  test('stays unknown if the token may not read', async () => {
    const { standIn, outcome } = await setUp();
    standIn.behaviour.scopes = ['write'];
    standIn.server.inject(LOST);
    expect([(await outcome()).status, standIn.posts().length]).toEqual(['unknown', 1]);
  });
});

describe('trouble', () => {
  const answer = (status, error) => ({ status, body: { error } });

  test.each([
    ['a revoked token', 'POST /api/v2/media', answer(401, 'The access token was revoked'), 'access_token'],
    ['a read-only token', POST, answer(403, 'This action is outside the authorized scopes'), '"write"'],
    [
      'an unconfirmed address',
      POST,
      answer(403, 'Your login is missing a confirmed e-mail address'),
      'confirmation',
    ],
    ['a frozen account', POST, answer(403, 'Your login is currently disabled'), 'Sign in'],
    [
      'a server with neither route for its limits',
      'GET /api/v2/instance',
      answer(404, 'Not Found'),
      "Mastodon's API",
    ],
    [
      'a redirect',
      'GET /api/v2/instance',
      { status: 301, headers: { location: '/moved' } },
      '[mastodon] url',
    ],
  ])('%s is reported once with advice, and the post stays queued', async (_, route, fault, advice) => {
    const { standIn, box } = await setUp();
    standIn.server.inject({ route, fault, times: 2 });
    await box.queue();
    const drains = [await box.drain(), await box.drain(), await box.drain()];
    expect(drains.map(({ exitCode }) => exitCode)).toEqual([1, 75, 0]);
    expect(drains.flatMap(({ lines }) => lines.filter((line) => /^error/.test(line)))).toEqual([
      saying(advice),
    ]);
  });

  test("a proxy's 413 fails the post", async () => {
    const { standIn, outcome } = await setUp();
    const fault = { status: 413, headers: { 'content-type': 'text/html' }, body: '<h1>Too Large</h1>' };
    standIn.server.inject({ route: 'POST /api/v2/media', fault });
    expect(await outcome()).toMatchObject({ status: 'failed', problem: saying('administrator') });
  });

  test('an answer to a deleted post fails, and is not posted on its own', async () => {
    const { standIn, outcome } = await setUp();
    const { status } = await outcome({ replyTo: replyTo('404', 'ann', 'public') });
    expect([status, standIn.posts()]).toEqual(['failed', []]);
  });

  test('the check names the account, a missing scope, and a token that was pasted wrongly', async () => {
    const { standIn, box, check } = await setUp();
    expect(await check()).toEqual({ ok: true, detail: saying('@savers on 127.0.0.1') });
    standIn.behaviour.scopes = ['read', 'write:statuses'];
    expect(await check()).toEqual({ ok: false, detail: saying('lacks write:media.') });
    box.env.DOTSCR_MASTODON_ACCESS_TOKEN = '“token”';
    expect(await check()).toEqual({ ok: false, detail: saying('odd character') });
  });
});

test('mentions come once each and oldest first, as plain text, and an unknown visibility counts as direct', async () => {
  const { standIn, read } = await setUp();
  standIn.mention({ author: 'ann', text: 'earlier' });
  const { bookmark } = await read();
  standIn.mention({ author: 'ann@far.example', text: 'stars & <stripes>' });
  standIn.mention({ author: 'bob', text: 'psst', visibility: 'local' });
  for (let n = 0; n < 80; n++) standIn.mention({ author: 'savers', text: String(n) });
  const first = await read(bookmark);
  expect(first.messages.slice(0, 3)).toMatchObject([
    { text: '@savers stars & <stripes>', author: { handle: 'ann@far.example' }, kind: 'mention', own: false },
    { kind: 'direct', visibility: 'direct' },
    { own: true },
  ]);
  const second = await read(first.bookmark);
  expect(second.messages.map(({ text }) => text)).toEqual(['@savers 78', '@savers 79']);
  expect(await read(second.bookmark)).toEqual({ messages: [], bookmark: second.bookmark });
});
