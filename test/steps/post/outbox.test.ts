import { rmSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { webhookStandIn } from '../../stand-ins/webhook.js';
import { ACCOUNT_PROBLEMS } from '../../stand-ins/x-rules.js';
import { xStandIn } from '../../stand-ins/x.js';
import { DESCRIPTION, postingSandbox } from '../../support/archived.js';
import { later, loud, single, texts, withHook } from './scene.js';

const POST = 'POST /2/tweets';
const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };
const THREAD = [DESCRIPTION.caption, DESCRIPTION.followup];

const count = ({ server }, route) => server.requests.filter((request) => request.route === route).length;

async function withX(env) {
  const x = await xStandIn();
  return { x, box: postingSandbox([x], env) };
}

describe('finishing what is unfinished', () => {
  test('a missing reply is sent without repeating the post or the upload', async () => {
    const { x, box } = await withX();
    const { id } = await box.queue();
    x.server.inject({ route: POST, nth: 2, fault: '429', times: Infinity });
    const first = await box.drain();
    const url = `https://x.com/i/status/${x.posts()[0].id}`;
    expect([first.exitCode, first.posts.get(id)]).toEqual([
      75,
      [{ destination: 'x', status: 'pending', url }],
    ]);

    x.server.heal();
    expect((await box.drain()).posts.get(id)).toEqual([{ destination: 'x', status: 'posted', url }]);
    expect(texts(x)).toEqual(THREAD);
    expect(count(x, 'POST /2/media/upload/initialize')).toBe(1);
  });

  test('a message in flight is allowed to land when dotscr is stopped', async () => {
    const { hook, box, drain } = await withHook();
    await box.queue();
    const stop = new AbortController();
    const onHit = () => stop.abort(new Error('stopped'));
    hook.server.inject({ route: 'POST /hook', afterActing: true, onHit, fault: { body: { id: 1 } } });
    await expect(drain({ context: { signal: stop.signal } })).rejects.toThrow('stopped');
    expect((await drain()).exitCode).toBe(0);
    expect(texts(hook)).toEqual(THREAD);
  });
});

describe('a lost answer', () => {
  const LOST = { route: 'POST /hook', fault: 'reset', afterActing: true };

  test('that cannot be looked up is reported once and never sent again', async () => {
    const { hook, box, drain } = await withHook();
    const { id } = await box.queue();
    hook.server.inject(LOST);
    const first = await drain();
    expect([first.exitCode, first.posts.get(id)[0].status]).toEqual([1, 'unknown']);
    expect(loud(first)).toEqual([expect.stringContaining(`dotscr post ${id} --to hook --not-posted`)]);
    const second = await drain();
    expect([second.exitCode, loud(second), texts(hook)]).toEqual([0, [], [DESCRIPTION.caption]]);
  });

  test('is still in doubt when its safe repeat is refused', async () => {
    const { hook, box, drain } = await withHook({ repeatableFor: 3600 });
    const { id } = await box.queue();
    hook.server.inject(LOST);
    hook.server.inject({ route: 'POST /hook', fault: { status: 422 } });
    expect((await drain()).posts.get(id)[0].status).toBe('unknown');
  });

  test('is looked for by each upload that was tried', async () => {
    let uploads = 0;
    const { hook, box, drain } = await withHook({
      repeatableFor: 3600,
      upload: async () => ({ media: ++uploads, expiresIn: 100 }),
      find: async ({ media }) => (media === 1 ? { ref: 1, url: 'found' } : undefined),
    });
    const { id } = await box.queue(single('once'));
    hook.server.inject(LOST);
    hook.server.inject({ route: 'POST /hook', fault: '5xx' });
    for (const age of [0, 200]) await drain({ env: NO_RETRIES, context: later(age) });
    expect((await drain({ context: later(4000) })).posts.get(id)[0].url).toBe('found');
    expect([uploads, texts(hook)]).toEqual([2, ['once']]);
  });

  test('is not assumed when the server was never reached', async () => {
    const { hook, box, drain } = await withHook();
    const { id } = await box.queue();
    await hook.server.close();
    expect((await drain()).posts.get(id)[0].status).toBe('pending');
  });

  test.each([
    [3000, 'posted', 2],
    [3600, 'unknown', 1],
  ])('after %i s of a one-hour idempotency key ends as %s', async (age, status, tries) => {
    const { hook, box, drain } = await withHook({ repeatableFor: 3600 });
    const { id } = await box.queue(single('once'));
    hook.server.inject(LOST);
    await drain({ env: NO_RETRIES });
    expect((await drain({ context: later(age) })).posts.get(id)[0].status).toBe(status);
    expect(hook.posts()).toEqual(Array(tries).fill(hook.posts()[0]));
  });
});

describe('a failure', () => {
  test('at one destination holds up no other', async () => {
    const [x, hook] = [await xStandIn(), await webhookStandIn()];
    const box = postingSandbox([x, hook], NO_RETRIES);
    const { id } = await box.queue();
    const onHit = () => vi.waitFor(() => expect(texts(hook)).toEqual(THREAD), 60_000);
    x.server.inject({ route: 'POST /2/media/upload/initialize', fault: '5xx', onHit });
    const { exitCode, posts } = await box.drain({ extra: [hook.destination] });
    expect([exitCode, posts.get(id).map(({ status }) => status)]).toEqual([75, ['pending', 'posted']]);
    expect(box.archive.find(id).record.posts).toMatchObject([{ status: 'pending' }, { status: 'posted' }]);
  });

  test.each([
    ['unauthorized', /four keys/],
    ['noCredits', /Buy credits/],
    ['readOnly', /Read and write/],
  ])('with the account (%s) is reported once, and loses no post', async (name, advice) => {
    const { x, box } = await withX();
    x.server.inject({ route: POST, fault: ACCOUNT_PROBLEMS[name], times: Infinity });
    await box.queue(single('one'));
    const first = await box.drain();
    expect([first.exitCode, loud(first), count(x, POST)]).toEqual([1, [expect.stringMatching(advice)], 1]);
    const second = await box.drain({ fresh: [(await box.queue(single('two'))).id] });
    expect([second.exitCode, loud(second)]).toEqual([75, []]);

    x.server.heal();
    expect([(await box.drain()).exitCode, texts(x)]).toEqual([0, ['one', 'two']]);
    x.server.inject({ route: POST, fault: ACCOUNT_PROBLEMS[name] });
    expect(loud(await box.drain({ fresh: [(await box.queue(single('three'))).id] }))).toHaveLength(1);
  });

  test('with one post does not stop the next', async () => {
    const { x, box } = await withX();
    const broken = await box.queue({ ...single('broken'), bytes: Buffer.from('no video') });
    const gone = await box.queue(single('gone'));
    rmSync(gone.video);
    await box.queue(single('fine'));
    const first = await box.drain();
    expect([first.exitCode, texts(x)]).toEqual([1, ['fine']]);
    expect(loud(first)).toEqual([
      expect.stringMatching(`${broken.id}.*X rejected the video \\(not a video\\)`),
      expect.stringMatching(`${gone.id}.*is gone`),
    ]);
    expect(await box.drain()).toMatchObject({ exitCode: 0, lines: [expect.stringMatching(/^info.*: 2\./)] });
  });

  test('that can pass is retried a bounded number of times, and warned of once', async () => {
    const { x, box } = await withX();
    await box.queue();
    const down = x.server.inject({ route: 'POST /2/media/upload/initialize', fault: '5xx', times: Infinity });
    expect([loud(await box.drain()).length, down.hits]).toEqual([1, 4]);
    expect(loud(await box.drain())).toEqual([]);
  });

  test('a short rate limit is waited out', async () => {
    const { x, box } = await withX();
    await box.queue(single('soon'));
    const limit = x.server.inject({ route: POST, fault: '429', seconds: 1.5 });
    expect((await box.drain()).exitCode).toBe(0);
    expect(x.server.requests.at(-1).at).toBeGreaterThanOrEqual(Math.floor(limit.until / 1000) * 1000);
  });

  test('a long rate limit is kept by later runs', async () => {
    const { x, box } = await withX();
    await box.queue(single('later'));
    x.server.inject({ route: POST, fault: '429', seconds: 900 });
    expect([(await box.drain()).exitCode, (await box.drain()).exitCode, count(x, POST)]).toEqual([75, 75, 1]);
    expect((await box.drain({ context: later(901) })).exitCode).toBe(0);
  });

  test('a rate limit of days is kept too, and the owner is told', async () => {
    const { hook, box, drain } = await withHook();
    await box.queue(single('later'));
    hook.server.inject({ route: 'POST /hook', fault: '429', seconds: 3 * 86_400 });
    expect(loud(await drain())).toEqual([expect.stringMatching(/wants no request before \d{4}-/)]);
    for (const day of [0, 1, 2.9]) await drain({ context: later(day * 86_400) });
    expect(hook.server.requests).toHaveLength(1);
    expect((await drain({ context: later(3.1 * 86_400) })).exitCode).toBe(0);
  });

  test('a method that never returns is given up', async () => {
    const { box, drain } = await withHook({ upload: () => new Promise(() => {}) });
    await box.queue();
    const env = {
      DOTSCR_POST_TIMEOUT: '0.05',
      DOTSCR_POST_PROCESSING_TIMEOUT: '0.05',
      DOTSCR_POST_LONGEST_WAIT: '0',
    };
    expect(loud(await drain({ env }))).toEqual([expect.stringContaining('uploading the clip, no answer')]);
  });
});

describe('the backlog', () => {
  test('goes out oldest first at the stated pace, while new runs and replies do not wait', async () => {
    const { hook, box, drain } = await withHook();
    for (const name of 'abcde') await box.queue(single(name));
    const replyTo = { destination: 'hook', message: 7, author: 'ann', visibility: 'public' };
    await box.queue({ ...single('reply'), replyTo });
    const { id } = await box.queue(single('new'));
    expect((await drain({ fresh: [id] })).exitCode).toBe(75);
    await drain({ context: later(1400) });
    expect(texts(hook)).toEqual(['reply', 'a', 'b', 'new']);
    await drain({ context: later(1600) });
    expect(texts(hook).slice(4)).toEqual(['c', 'd']);
    expect((await drain({ context: later(3200) })).exitCode).toBe(0);
  });
});

describe('hooks', () => {
  test("a filter's result is saved, so that a look-up and a retry use the same words", async () => {
    const { x, box } = await withX(NO_RETRIES);
    await box.queue();
    let calls = 0;
    const hooks = { filterPost: (post) => ({ ...post, followup: `#take${++calls} on example.com` }) };
    x.server.inject({ route: POST, nth: 2, fault: 'reset', afterActing: true });
    await box.drain({ hooks });
    expect((await box.drain({ hooks })).exitCode).toBe(0);
    expect([texts(x), x.server.violations]).toEqual([[DESCRIPTION.caption, '#take1 on example.com'], []]);
  });

  test.each([
    ['throws', () => Promise.reject(new Error('broken'))],
    ['returns nothing', () => {}],
  ])('a filter that %s keeps the post queued', async (_, filterPost) => {
    const { hook, box, drain } = await withHook();
    await box.queue();
    const first = await drain({ hooks: { filterPost } });
    expect([first.exitCode, loud(first).length, texts(hook)]).toEqual([75, 1, []]);
    await drain();
    expect(texts(hook)).toEqual(THREAD);
  });

  test('a failure after posting causes no repeat', async () => {
    const { hook, box, drain } = await withHook();
    const { id } = await box.queue();
    const hooks = { afterPost: vi.fn().mockRejectedValue(new Error('broken')) };
    expect([(await drain({ hooks })).exitCode, (await drain({ hooks })).exitCode]).toEqual([0, 0]);
    expect(hooks.afterPost.mock.calls).toEqual([
      [{ run: id, destination: 'hook', url: 'https://hook.example/1' }],
    ]);
    expect(texts(hook)).toEqual(THREAD);
  });
});
