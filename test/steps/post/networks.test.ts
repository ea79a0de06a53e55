import promises from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { DESCRIPTION } from '../../support/archived.js';
import { spyOnBuiltin } from '../../support/builtins.js';
import { later, scene } from './scene.js';

const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };
const THREAD = [DESCRIPTION.caption, DESCRIPTION.followup];
const UPLOADS = { x: 'initialize', bluesky: 'uploadVideo', mastodon: 'v2/media' };

const texts = (standIn) => standIn.posts().map(({ text }) => text);

describe.each(Object.entries(STAND_INS))('on %s', (name, start) => {
  test.each([
    ['is reused while it lasts', 1, () => {}],
    ['is made again when its time is up', 2, () => later(86_400)],
    ['is made again when the server has dropped it', 2, (standIn) => standIn.expireMedia()],
  ])('an upload %s', async (_, uploads, age) => {
    const { standIn, box, count, outcome } = await scene(start, NO_RETRIES);
    standIn.server.inject({ route: standIn.postRoute, fault: '429' });
    await outcome();
    expect((await box.drain({ context: age(standIn) })).exitCode).toBe(0);
    expect([texts(standIn), count(UPLOADS[name])]).toEqual([THREAD, uploads]);
    expect([Boolean(standIn.posts()[0].video), standIn.server.violations]).toEqual([true, []]);
  });

  test('a full disk at any save loses nothing and repeats nothing', async () => {
    const noSpace = Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' });
    const { writeFile } = promises;
    const spy = spyOnBuiltin(promises, 'writeFile');
    for (const room of [0, 1, 2, 3]) {
      const { standIn, box } = await scene(start);
      await box.queue();
      let saves = 0;
      spy.mockImplementation((...args) => (saves++ < room ? writeFile(...args) : Promise.reject(noSpace)));
      await expect(box.drain()).rejects.toThrow(/Cannot write to the archive.*Free some space/);
      spy.mockReset();
      expect((await box.drain()).exitCode).toBe(0);
      expect([texts(standIn), standIn.server.violations]).toEqual([THREAD, []]);
    }
  });

  test('a video is waited for, but not for ever, and one that is rejected fails alone', async () => {
    const { standIn, outcome } = await scene(start);
    standIn.behaviour.statusPolls = 3;
    expect(await outcome()).toMatchObject({ status: 'posted' });
    expect(standIn.posts()[0]).toMatchObject({ altText: DESCRIPTION.altText, sensitive: false });

    const slow = await scene(start, { DOTSCR_POST_PROCESSING_TIMEOUT: '0.1' });
    slow.standIn.behaviour.statusPolls = Infinity;
    expect(await slow.outcome()).toMatchObject({
      status: 'pending',
      problem: expect.stringContaining('gave up'),
    });

    const picky = await scene(start);
    picky.standIn.behaviour.rejectVideos = true;
    const problem = expect.stringContaining('rejected the video');
    expect(await picky.outcome()).toMatchObject({ status: 'failed', problem });
    expect([...slow.standIn.posts(), ...picky.standIn.posts()]).toEqual([]);
  });

  test("a rate limit is kept until the server's own time", async () => {
    const { standIn, box, outcome } = await scene(start);
    standIn.server.inject({ route: standIn.postRoute, fault: '429', seconds: 900 });
    await outcome();
    const before = standIn.server.requests.length;
    expect((await box.drain({ context: later(600) })).exitCode).toBe(75);
    expect(standIn.server.requests).toHaveLength(before);
    expect((await box.drain({ context: later(901) })).exitCode).toBe(0);
  });

  test.each([
    ['a page', { headers: { 'content-type': 'text/html' }, body: '<h1>Welcome</h1>' }],
    ['an empty object', { body: {} }],
  ])('%s in place of any one answer loses nothing and repeats nothing', async (_, fault) => {
    const watched = await scene(start);
    const lost = { route: watched.standIn.postRoute, nth: 2, fault: 'reset', afterActing: true };
    watched.standIn.server.inject(lost);
    await watched.outcome();
    for (const route of new Set(watched.standIn.server.requests.map(({ route }) => route))) {
      const { standIn, outcome } = await scene(start);
      standIn.server.inject({ route, fault, afterActing: true });
      standIn.server.inject(lost);
      expect(await outcome(), route).toMatchObject({ status: 'posted' });
      expect([texts(standIn), standIn.server.violations], route).toEqual([THREAD, []]);
    }
  });

  test('a lost answer is still not repeated a week later', async () => {
    const { standIn, box, count, outcome } = await scene(start, NO_RETRIES);
    standIn.server.inject({ route: standIn.postRoute, fault: 'reset', afterActing: true });
    await outcome();
    expect((await box.drain({ context: later(7 * 86_400) })).exitCode).toBe(0);
    expect([texts(standIn), count(standIn.postRoute), count(UPLOADS[name])]).toEqual([THREAD, 2, 1]);
  });

  test("the owner's link to a post lets its reply follow", async () => {
    const elsewhere = await scene(start);
    const { url } = (await elsewhere.outcome()).thread.parts[0].sent;
    const { standIn, box, outcome } = await scene(start, NO_RETRIES);
    standIn.server.inject({ route: standIn.postRoute, fault: 'reset', afterActing: true });
    await outcome();
    const link = url.replace(/[^/]+$/, standIn.posts()[0].id.split('/').at(-1));
    const { exitCode, stderr } = await box.dotscr(['post', 'last', '--posted', link]);
    expect(exitCode, stderr).toBe(0);
    expect(standIn.posts().map(({ parent }) => parent)).toEqual([null, standIn.posts()[0].id]);
  });
});
