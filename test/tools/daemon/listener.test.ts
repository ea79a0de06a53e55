import { expect, test } from 'vitest';
import { configuredDestinations } from '../../../src/steps/post/built-in-networks.js';
import { Listener } from '../../../src/tools/daemon/listener.js';
import { mastodonStandIn } from '../../stand-ins/mastodon.js';
import { addExtension } from '../../support/extensions.js';
import { loadedApp } from '../../support/loaded-app.js';
import { sandbox } from '../../support/sandbox.js';

test('a bookmark belongs to its account, so mentions are heard after a move to another server', async () => {
  const [old, current] = [await mastodonStandIn(), await mastodonStandIn()];
  const box = sandbox();
  addExtension(box, 'ear', `bot.on('mention', ({ text }) => (bot.log.warn(text), true));`);
  const poll = async (server) => {
    Object.assign(box.env, server.env);
    const app = await loadedApp(box.config(), ['ear'], 'daemon');
    await new Listener((await configuredDestinations(app.config))[0], app).poll();
    return app.lines.flatMap((line) => /@savers (.*)/.exec(line)?.[1] ?? []);
  };

  await poll(old);
  for (const text of ['one', 'two', 'three']) old.mention({ author: 'ada', text });
  expect(await poll(old)).toEqual(['one', 'two', 'three']);
  current.mention({ author: 'ada', text: 'before the move' });
  expect(await poll(current)).toEqual([]);
  current.mention({ author: 'ada', text: 'after the move' });
  expect(await poll(current)).toEqual(['after the move']);
});
