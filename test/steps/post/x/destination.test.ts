import { expect, test } from 'vitest';
import { configuredDestinations } from '../../../../src/steps/post/built-in-networks.js';
import { checkAccount, readInbox } from '../../../../src/steps/post/probe.js';
import { problem } from '../../../stand-ins/x-rules.js';
import { xStandIn } from '../../../stand-ins/x.js';
import { DESCRIPTION, postingSandbox } from '../../../support/archived.js';
import { paddedClip } from '../../../support/padded-clip.js';
import { testContext } from '../../../support/sandbox.js';

const POST = 'POST /2/tweets';
const LOST = { route: POST, fault: 'reset', afterActing: true };

async function setUp(env) {
  const x = await xStandIn();
  const box = postingSandbox([x], env);
  const [destination] = await configuredDestinations(box.config());
  const outcome = async (overrides) => {
    const { id } = await box.queue(overrides);
    await box.drain();
    return box.archive.find(id).record.posts[0];
  };
  return { x, box, destination, outcome };
}

test('a large clip goes up in chunks, with its alt text, flag and warning', async () => {
  const { x, outcome } = await setUp();
  const bytes = paddedClip(9_000_000);
  x.behaviour.statusPolls = 3;
  await outcome({ bytes, description: { sensitive: true, warning: 'Flashing lights' } });
  const [{ video, ...post }] = x.posts();
  expect(bytes.equals(video)).toBe(true);
  expect(post).toMatchObject({
    text: `Flashing lights\n${DESCRIPTION.caption}`,
    altText: DESCRIPTION.altText,
    sensitive: true,
  });
  expect(x.server.requests.filter(({ route }) => route.endsWith('append'))).toHaveLength(3);
});

test('a caption is fitted by weighted length, with the overflow before the follow-up', async () => {
  const { x, outcome } = await setUp();
  const [wide, more] = ['星'.repeat(130), '空'.repeat(20)];
  await outcome({ description: { caption: `${wide}\n${more}` } });
  const [post, overflow] = x.posts();
  expect(x.posts()).toMatchObject([
    { text: wide },
    { text: more, parent: post.id },
    { text: DESCRIPTION.followup, parent: overflow.id },
  ]);
});

test('a refusal of the metadata loses only the alt text, but stops a sensitive clip', async () => {
  const { x, outcome } = await setUp();
  x.server.inject({ route: 'POST /2/media/metadata', fault: problem(403, 'Forbidden'), times: Infinity });
  expect(await outcome({ description: { sensitive: true } })).toMatchObject({ status: 'failed' });
  expect(x.posts()).toEqual([]);
  expect(await outcome()).toMatchObject({ status: 'posted' });
});

test('processing that never ends is given up, and nothing is posted', async () => {
  const { x, outcome } = await setUp({ DOTSCR_POST_PROCESSING_TIMEOUT: '0.1' });
  x.behaviour.statusPolls = Infinity;
  expect(await outcome()).toMatchObject({ status: 'pending', problem: expect.stringContaining('gave up') });
  expect(x.posts()).toEqual([]);
});

test("the look-up does not take another run's post with the same caption for this one", async () => {
  const { x, outcome } = await setUp();
  await outcome();
  x.server.inject({ route: POST, fault: '5xx' });
  expect(await outcome()).toMatchObject({ status: 'unknown', problem: expect.stringContaining('duplicate') });
});

test('a caption and a follow-up that X calls duplicates go out with a few more words, on one upload', async () => {
  const { x, outcome } = await setUp();
  x.behaviour.expectDuplicates = true;
  await outcome();
  expect(await outcome()).toMatchObject({ status: 'posted' });
  const [post, reply] = x.posts().slice(2);
  expect([post.text, reply.text]).toEqual([
    expect.stringMatching(`^${DESCRIPTION.caption}\\s+\\S`),
    expect.stringMatching(`^${DESCRIPTION.followup}\\s+\\S`),
  ]);
  expect([reply.parent, x.uploads(), x.server.violations]).toEqual([post.id, 2, []]);
});

test.each([
  ['lags', (x) => (x.behaviour.timelineLags = true)],
  [
    'may not be read',
    (x) => x.server.inject({ route: 'GET /2/users/:id/tweets', fault: problem(403, 'Forbidden') }),
  ],
])('a lost answer stays unknown when the timeline %s', async (_, spoil) => {
  const { x, outcome } = await setUp();
  x.server.inject(LOST);
  spoil(x);
  expect(await outcome()).toMatchObject({ status: 'unknown' });
  expect(x.posts()).toHaveLength(1);
});

test.each([
  [POST, true],
  ['GET /2/users/:id/tweets', false],
])('a page that is not from X, in answer to %s, proves nothing', async (route, afterActing) => {
  const { x, outcome } = await setUp();
  x.server.inject({ route, afterActing, fault: { body: {} } });
  x.server.inject(LOST);
  expect(await outcome()).toMatchObject({ status: 'posted' });
  expect([x.posts().length, x.server.violations]).toEqual([2, []]);
});

test('the look-up reads past its first page', async () => {
  const { x, box } = await setUp({ DOTSCR_POST_RETRIES: '0', DOTSCR_POST_BACKLOG_POSTS: '100' });
  const { id } = await box.queue();
  x.server.inject(LOST);
  await box.drain();
  for (let n = 0; n < 22; n++) {
    await box.drain({ asked: (await box.archive.storeText({ text: `note ${n}`, destinations: ['x'] })).id });
  }
  expect((await box.drain()).posts.get(id)[0].url).toContain(x.posts()[0].id);
  expect([x.posts().length, x.server.violations]).toEqual([24, []]);
});

test('the same words to two people are told apart after a failed try', async () => {
  const { x, box } = await setUp();
  for (const author of ['ann', 'bob']) {
    const replyTo = {
      destination: 'x',
      message: x.mention({ author, text: 'hi' }),
      author,
      visibility: 'public',
    };
    await box.archive.storeText({ text: 'No such saver.', destinations: ['x'], replyTo });
  }
  x.server.inject({ route: POST, nth: 2, fault: '5xx' });
  await box.drain();
  expect(x.posts().map(({ shown }) => shown)).toEqual(['@ann No such saver.', '@bob No such saver.']);
});

test('mentions come oldest first, unescaped, and without those of protected accounts', async () => {
  const { x, box, destination } = await setUp();
  const read = (bookmark) =>
    readInbox(destination, { config: box.config(), context: testContext() }, bookmark);
  const { bookmark } = await read();
  x.mention({ author: 'ann', text: 'stars & <stripes>' });
  x.mention({ author: 'shy', text: 'psst', protected: true });
  x.mention({ author: 'savers', text: 'note to self' });
  const inbox = await read(bookmark);
  expect(inbox.messages).toMatchObject([
    { text: '@savers stars & <stripes>', author: { handle: 'ann' }, own: false },
    { own: true },
  ]);
  expect(await read(inbox.bookmark)).toEqual({ messages: [], bookmark: inbox.bookmark });
});

test('an account is checked without posting', async () => {
  const { x, box, destination } = await setUp();
  const check = (which) => checkAccount(which, { config: box.config(), context: testContext() });
  expect(await check(destination)).toEqual({ ok: true, detail: '@savers' });
  x.behaviour.accessLevel = 'read';
  expect(await check(destination)).toEqual({ ok: false, detail: expect.stringContaining('Read and write') });

  const [mistyped] = await configuredDestinations({ x: { ...box.config().x, consumer_secret: 'mistyped' } });
  expect(await check(mistyped)).toEqual({
    ok: false,
    detail: expect.stringMatching(/wrong signature.*four keys/),
  });
  expect(x.server.requests.map(({ method }) => method)).not.toContain('POST');
});
