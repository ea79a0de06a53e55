import { describe, expect, test } from 'vitest';
import { isTakenDown } from '../../src/steps/archive/run-record.js';
import { STAND_INS } from '../stand-ins/all.js';
import { discordStandIn } from '../stand-ins/discord.js';
import { texts } from '../steps/post/scene.js';
import { postingSandbox, storeClip } from '../support/archived.js';
import { addExtension } from '../support/extensions.js';
import { logged } from '../support/sandbox.js';

const THREAD = ['Marquee', 'Back soon'];
const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };
const LOST = { fault: 'reset', afterActing: true };

async function scene(...starts) {
  const standIns = await Promise.all(starts.map((start) => start()));
  const box = postingSandbox(standIns);
  const { id } = await box.queue({ description: { caption: THREAD[0], followup: THREAD[1] } });
  return { standIns, box, id, isHidden: () => isTakenDown(box.archive.find(id).record) };
}

test('a post is taken down at one destination or all, and can be edited and posted anew', async () => {
  const { standIns, box, id, isHidden } = await scene(...Object.values(STAND_INS), discordStandIn);
  const [{ posts: first }] = await box.json(['post']);
  await box.json(['unpost', id, '--to', 'Mastodon']);
  expect([standIns.map(texts), isHidden()]).toEqual([[THREAD, THREAD, [], THREAD], false]);
  await box.json(['post', id]);
  expect(standIns.map(texts)).toEqual(Array(4).fill(THREAD));

  standIns[0].remove(standIns[0].posts()[0].id);
  const gone = {
    id,
    posts: standIns.map(({ name }) => ({ destination: name, status: 'dropped', url: null })),
  };
  for (let times = 0; times < 2; times++) expect(await box.json(['unpost', 'last'])).toEqual(gone);
  expect(await box.json(['post'])).toEqual([]);
  expect([standIns.flatMap(texts), isHidden()]).toEqual([[], true]);
  expect((await box.dotscr(['history'])).stdout).toContain('x: taken down');

  await box.json(['edit', id, '--caption', 'Again: {caption}']);
  const [{ posts: second }] = await box.json(['post', id]);
  expect(standIns.map(texts)).toEqual(Array(4).fill([`Again: ${THREAD[0]}`, THREAD[1]]));
  expect(second.filter(({ url }, index) => url === first[index].url)).toEqual([]);
  expect([standIns.flatMap(({ server }) => server.violations), isHidden()]).toEqual([[], false]);
});

describe.each(Object.keys(STAND_INS))('on %s', (name) => {
  test.each([
    ['that is only queued', { fault: '429' }],
    ['whose answer was lost', LOST],
    ['that may never have arrived', { fault: 'reset' }],
    ['whose reply’s answer was lost', { nth: 2, ...LOST }],
  ])('nothing stays or follows of a post %s', async (_, fault) => {
    const { standIns, box, id } = await scene(STAND_INS[name]);
    standIns[0].server.inject({ route: standIns[0].postRoute, ...fault });
    expect((await box.drain({ env: NO_RETRIES })).exitCode).toBe(75);
    await box.json(['unpost', id]);
    await box.drain();
    expect(standIns[0].posts()).toEqual([]);
  });
});

test('after an outage the owner is told what is left, and it is not posted again until it is gone', async () => {
  const { standIns, box, id, isHidden } = await scene(STAND_INS.x, STAND_INS.mastodon);
  const [x, mastodon] = standIns;
  const [{ posts }] = await box.json(['post']);
  x.server.inject({ route: x.deleteRoute, nth: 2, fault: '5xx' });
  const result = await box.dotscr(['unpost', id], NO_RETRIES);
  const advice = expect.stringContaining(`run ${id} may still be on x, at ${posts[0].url}: while deleting`);
  expect([result.exitCode, logged(result), isHidden()]).toEqual([75, [advice], true]);
  expect((await box.dotscr(['history'])).stdout).toEqual(advice);

  const again = await box.dotscr(['post', id]);
  expect([again.exitCode, logged(again)]).toEqual([1, [advice]]);
  expect([texts(x), texts(mastodon)]).toEqual([[THREAD[0]], THREAD]);
  await box.json(['unpost', id, '--to', 'x']);
  await box.json(['post', id]);
  expect([texts(x), texts(mastodon)]).toEqual([THREAD, THREAD]);
});

test('a reply that cannot be looked up does not keep the clip up', async () => {
  const { standIns, box, id } = await scene(discordStandIn);
  const [discord] = standIns;
  discord.server.inject({ route: discord.route, nth: 2, ...LOST });
  await box.dotscr(['post']);
  const result = await box.dotscr(['unpost', id]);
  expect([result.exitCode, logged(result), texts(discord)]).toEqual([
    1,
    [expect.stringContaining('delete it by hand')],
    [THREAD[1]],
  ]);
});

test('where it cannot delete it gives the link, and the owner can post anew once they have', async () => {
  const box = postingSandbox([], { DOTSCR_EXTENSIONS_LOAD: 'board' });
  const send = `async ({ key }) => ({ ref: key, url: 'https://board.example/' + key })`;
  addExtension(
    box,
    'board',
    `bot.addDestination({ name: 'board', limits: { bytes: 1e6, seconds: 9, text: 99 }, send: ${send} });`,
  );
  const { id } = await storeClip(box.archive);
  const [{ posts }] = await box.json(['post', id]);
  for (const [env, cause] of [
    [{}, 'cannot delete posts'],
    [{ DOTSCR_EXTENSIONS_LOAD: undefined }, 'is not set up any more'],
  ]) {
    const result = await box.dotscr(['unpost', id, '--json'], env);
    expect([result.exitCode, JSON.parse(result.stdout).posts]).toEqual([1, posts]);
    expect(logged(result)).toEqual([
      expect.stringContaining(`at ${posts[0].url}: that destination ${cause}`),
    ]);
  }
  const [{ posts: anew }] = await box.json(['post', id, '--not-posted']);
  expect([anew[0].status, anew[0].url === posts[0].url]).toEqual(['posted', false]);
});

test('a clip that was taken down can be lined up again', async () => {
  const { standIns, box, id } = await scene(STAND_INS.x);
  for (const args of [['post'], ['unpost', id], ['upcoming', 'add', id], ['post']]) await box.json(args);
  expect(standIns[0].posts()).toEqual([]);
  await box.json(['run']);
  expect(texts(standIns[0])).toEqual(THREAD);
});

test('bad input gets a clear error, and deletes nothing', async () => {
  const { standIns, box, id, isHidden } = await scene(STAND_INS.x);
  await box.drain();
  const upcoming = await storeClip(box.archive, { upcoming: {} });
  for (const [args, message] of [
    [['1999'], 'There is no run "1999"'],
    [[''], 'There is no run ""'],
    [[id, '--to', 'bluesky'], 'has no post at "bluesky". It has one at: x.'],
    [[id, '--to', ''], 'has no post at ""'],
    [[upcoming.id], `has not been posted. "dotscr upcoming remove ${upcoming.id}"`],
  ]) {
    const result = await box.dotscr(['unpost', ...args]);
    expect([result.exitCode, logged(result)]).toEqual([2, [expect.stringContaining(message)]]);
  }
  expect([texts(standIns[0]), isHidden()]).toEqual([THREAD, false]);
});
