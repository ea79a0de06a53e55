import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { Fault, httpFault } from '../../../src/plugins/destinations/fault.js';
import { Archive } from '../../../src/steps/archive/archive.js';
import { STAND_INS } from '../../stand-ins/all.js';
import { postingSandbox } from '../../support/archived.js';
import { later, loud, single, texts, withHook } from './scene.js';

const NO_RETRIES = { DOTSCR_POST_RETRIES: '0' };
const POISON = { description: { caption: 'poison', altText: 'poison', followup: null } };

/** A destination that answers the upload of one clip with `fault`, for good. */
async function choking(fault) {
  const uploads = [];
  const upload = async ({ altText }) => {
    uploads.push(altText);
    return altText === 'poison' ? Promise.reject(fault()) : { media: 1 };
  };
  const scene = await withHook({ upload });
  const { id } = await scene.box.queue(POISON);
  const fresh = async (caption, options) =>
    scene.drain({ fresh: [(await scene.box.queue(single(caption))).id], ...options });
  return { ...scene, id, uploads, fresh, status: () => scene.box.archive.find(id).record.posts[0].status };
}

test.each(['x', 'mastodon'])('a reply that %s refuses for good fails, and the rest go out', async (name) => {
  const standIn = await STAND_INS[name]();
  const box = postingSandbox([standIn]);
  const message = standIn.mention({ author: 'ann', text: 'toasters' });
  standIn.behaviour.refuseReplies = true;
  const replyTo = { destination: name, message, author: 'ann', visibility: 'public' };
  const { id } = await box.queue({ replyTo });
  await box.queue(single('next'));
  const result = await box.drain();
  expect([result.exitCode, result.posts.get(id)[0].status, texts(standIn)]).toEqual([1, 'failed', ['next']]);
  expect(loud(result)).toEqual([expect.stringMatching(`${id} was not posted to ${name}.*403`)]);
});

describe('one post that', () => {
  test('is refused as a clip is not blamed when only a text gets through', async () => {
    const { box, drain, status } = await choking(() => new Fault('account', 'no more videos today'));
    for (let run = 0; run < 12; run++) {
      const { id } = await box.archive.storeText({ text: 'hello', destinations: ['hook'] });
      await drain({ fresh: [id], context: later(run * 21_600) });
    }
    expect(status()).toBe('pending');
  });

  test.each([503, 403])('always meets a %i is reported once, and is given up the 12th time', async (code) => {
    const { hook, fresh, id, status } = await choking(() => httpFault({ status: code }, new Date()));
    const mail = [];
    for (let run = 0; run < 12; run++) {
      expect(status()).toBe('pending');
      mail.push(...loud(await fresh('good', { context: later(run * 21_600), env: NO_RETRIES })));
    }
    expect(mail).toEqual(
      [`${id} stays queued`, `${id} was not posted`].map((words) => expect.stringContaining(words)),
    );
    expect([status(), texts(hook).length]).toEqual(['failed', 12]);
  });

  test('always meets a rate limit lets the others go first', async () => {
    const { hook, fresh } = await choking(() => new Fault('passing', '429', new Date()));
    for (const caption of ['one', 'two', 'three']) await fresh(caption);
    expect(texts(hook)).toEqual(['one', 'two', 'three']);
  });

  test('always fails in processing is tried less and less often', async () => {
    const own = () => Object.assign(new Fault('passing', 'the job failed'), { ownTrouble: true });
    const { drain, uploads, status } = await choking(own);
    for (let minutes = 0; minutes < 24 * 60; minutes += 20) await drain({ context: later(minutes * 60) });
    expect([uploads.length <= 13, status()]).toEqual([true, 'pending']);
  });

  test('cannot be saved holds up no other', async () => {
    const { hook, box, drain } = await withHook();
    const { dir } = await box.queue(single('stuck'));
    await box.queue(single('next'));
    const filterPost = (post) => {
      if (post.caption !== 'stuck') return post;
      rmSync(join(dir, 'run.json'));
      mkdirSync(join(dir, 'run.json'));
      return post;
    };
    await expect(drain({ hooks: { filterPost } })).rejects.toThrow('Cannot write to the archive');
    expect(texts(hook)).toEqual(['next']);
  });
});

test('nothing is sent for runs whose records cannot be written, and they hold up no other', async () => {
  const x = await STAND_INS.x();
  const box = postingSandbox([x]);
  const foreign = [(await box.queue()).id, (await box.queue()).id];
  const { save } = Archive.prototype;
  // Permissions would not stop root.
  const spy = vi.spyOn(Archive.prototype, 'save').mockImplementation(async function (run) {
    return foreign.includes(run.id) ? Promise.reject(new Error('EACCES')) : save.call(this, run);
  });
  onTestFinished(() => spy.mockRestore());
  await expect(box.drain()).rejects.toThrow('EACCES');
  expect(x.server.requests).toEqual([]);
  await box.queue(single('next'));
  await expect(box.drain()).rejects.toThrow('EACCES');
  expect([texts(x), x.uploads()]).toEqual([['next'], 1]);
});

test('an outage costs two posts a drain, however many wait, and keeps their order', async () => {
  let [down, uploads] = [true, 0];
  const upload = async () => (down && ++uploads ? Promise.reject(new Error('503')) : { media: 1 });
  const { hook, box, drain } = await withHook({ upload });
  for (const caption of 'abcde') await box.queue(single(caption));
  const mail = [];
  for (let drains = 0; drains < 10; drains++) mail.push(...loud(await drain({ env: NO_RETRIES })));
  expect([uploads, mail.length]).toEqual([20, 1]);
  down = false;
  await drain({ env: { DOTSCR_POST_BACKLOG_PERIOD: '0' } });
  expect(texts(hook).join('')).toBe('abcde');
});

test('failing posts on both sides of a good one do not block it, even if no new post comes', async () => {
  const { hook, box, drain } = await choking(() => new Error('503'));
  for (const post of [POISON, POISON, single('good'), POISON]) await box.queue(post);
  for (let drains = 0; drains < 3; drains++) await drain({ env: NO_RETRIES });
  expect(texts(hook)).toEqual(['good']);
});

test('one rate limit does not change the order of the posts', async () => {
  const { hook, box, drain } = await withHook();
  for (const caption of 'ab') await box.queue(single(caption));
  hook.server.inject({ route: 'POST /hook', fault: '429', seconds: 900 });
  for (const age of [0, 901]) await drain({ context: later(age) });
  expect(texts(hook)).toEqual(['a', 'b']);
});

test('junk that a destination returns does not keep its run from being saved', async () => {
  const ref = {};
  ref.self = ref;
  const upload = async () => ({ media: 1n, expiresIn: 1e300 });
  const { box, drain } = await withHook({ upload, send: async () => ({ ref, url: null }) });
  await box.queue();
  expect((await drain()).exitCode).toBe(0);
});

test.each(Object.keys(STAND_INS))('an upload that %s is slow to process is not sent again', async (name) => {
  const standIn = await STAND_INS[name]();
  const box = postingSandbox([standIn]);
  await box.queue(single('slow'));
  standIn.behaviour.statusPolls = Infinity;
  const first = await box.drain({ env: { DOTSCR_POST_PROCESSING_TIMEOUT: '0.05' } });
  expect([first.exitCode, loud(first)]).toEqual([75, []]);
  standIn.behaviour.statusPolls = 1;
  expect([(await box.drain()).exitCode, standIn.uploads(), texts(standIn)]).toEqual([0, 1, ['slow']]);
});
