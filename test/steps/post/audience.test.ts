import { expect, test } from 'vitest';
import { OptOuts } from '../../../src/steps/post/message/replies.js';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { scratch } from '../../support/sandbox.js';
import { loud, texts, withHook } from './scene.js';

const ANN = { id: '1', handle: 'Ann' };

test.each([
  ...['stop', '@bot STOP!', '@bot@example.org please stop', 'Stop sending me marquee', 'ok, stop it'].map(
    (text) => [text, true],
  ),
  ...['Can you stop?', 'unsubscribe', 'opt me out', 'Nice, but would you please stop'].map((text) => [
    text,
    true,
  ]),
  ...["I can't stop watching", "don't stop!", 'stopwatch', 'non-stop toasters', '@stop hello'].map((text) => [
    text,
    false,
  ]),
])('"%s" opts out: %s', async (text, expected) => {
  expect(await new OptOuts(scratch(), 'x').updateOptOut({ author: ANN, text })).toBe(expected);
});

test('"stop" follows an account to its new handle, and holds until "start"', async () => {
  const optOuts = new OptOuts(scratch(), 'x');
  const author = { ...ANN, handle: 'anna' };
  await optOuts.updateOptOut({ author: ANN, text: 'stop' });
  expect(await optOuts.updateOptOut({ author, text: 'start the toasters' })).toBe(true);
  expect(['ann', 'ANNA'].map((handle) => optOuts.hasHandle(handle))).toEqual([false, true]);
  expect([await optOuts.updateOptOut({ author, text: '@bot Start!' }), optOuts.hasHandle('anna')]).toEqual([
    false,
    false,
  ]);
});

test('a reply that was queued before "stop" is dropped, and others go out', async () => {
  const { hook, box, drain } = await withHook();
  for (const author of ['ann', 'bob']) {
    const replyTo = { destination: 'hook', message: author, author, visibility: 'public' };
    await box.archive.storeText({ text: `for ${author}`, destinations: ['hook'], replyTo });
  }
  await new OptOuts(box.data, 'hook').updateOptOut({ author: ANN, text: 'stop' });
  const result = await drain();
  expect([result.exitCode, loud(result), texts(hook), box.archive.unfinished()]).toEqual([
    0,
    [],
    ['for bob'],
    [],
  ]);
});

test('a mention on X gets one reply, however long the caption and whoever else answers', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x]);
  const message = x.mention({ author: 'ann', text: 'toasters' });
  const replyTo = { destination: 'x', message, author: 'ann', visibility: 'public' };
  const first = await box.queue({ replyTo, description: { caption: 'Toast, '.repeat(100) } });
  await box.archive.storeText({ text: 'Anything else?', destinations: ['x'], replyTo });
  expect(loud(await box.drain())).toEqual([expect.stringContaining(`only once, and run ${first.id} did`)]);
  expect(x.posts()).toMatchObject([{ parent: message, text: expect.stringMatching(/^Toast, .*…$/) }]);
});
