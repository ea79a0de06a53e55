import { expect, test } from 'vitest';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension, startDaemon } from '../../support/extensions.js';
import { logged } from '../../support/sandbox.js';
import { X_MENTIONS } from './fixtures.js';

test('a message that ends the daemon three times is skipped, and the next one is heard', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x], X_MENTIONS);
  addExtension(
    box,
    'frail',
    `bot.on('mention', ({ text }) => (text.includes('fatal') ? process.exit(9) : bot.print('> heard')));`,
  );
  const start = () => startDaemon(box, ['--ext', 'frail']);
  const first = start();
  await first.says('Reading the mentions on x');
  for (const text of ['fatal', 'harmless']) x.mention({ author: 'ada', text });
  expect([
    (await first.ended).exitCode,
    (await start().ended).exitCode,
    (await start().ended).exitCode,
  ]).toEqual([9, 9, 9]);
  const last = start();
  await last.says('> heard');
  expect(logged(await last.stop())).toEqual([expect.stringContaining('Skipping message')]);
});
