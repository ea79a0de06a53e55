import { expect, test } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension, eventually, startDaemon } from '../../support/extensions.js';
import { listening, SETTINGS, stored } from './requests-daemon.js';

test.each(Object.keys(STAND_INS))(
  'a mention on %s gets one video reply through three kills',
  async (name) => {
    const network = await STAND_INS[name]();
    const box = postingSandbox([network], SETTINGS);
    const kill = (hook) => `bot.on('${hook}', () => process.kill(process.pid, 'SIGKILL'));`;
    // It strikes as soon as the request is stored, which is before the bookmark has moved on.
    addExtension(
      box,
      'before-bookmark',
      `bot.on('classify', () => void setInterval(() => {
       if (process.getBuiltinModule('fs').existsSync(bot.dataDir + '/../requests.json')) process.kill(process.pid, 'SIGKILL');
     }));`,
    );
    addExtension(box, 'while-recording', kill('emulatorStart'));

    const first = await listening(box, [network], 'before-bookmark,requests');
    const parent = network.mention({ author: 'ada', text: 'starfield density 200' });
    expect((await first.ended).signal).toBe('SIGKILL');
    expect((await startDaemon(box, ['--ext', 'requests,while-recording']).ended).signal).toBe('SIGKILL');

    const third = startDaemon(box, ['--ext', 'requests']);
    network.server.inject({
      route: network.postRoute,
      afterActing: true,
      fault: 'hang',
      onHit: () => third.stop('SIGKILL'),
    });
    expect((await third.ended).signal).toBe('SIGKILL');

    const last = startDaemon(box, ['--ext', 'requests']);
    await eventually(() => expect(stored(box).queue).toEqual([]));
    await last.stop();
    expect(network.posts()).toMatchObject([
      { parent, text: expect.stringContaining('Density: 200'), video: expect.any(Buffer) },
    ]);
    expect(box.archive.unfinished()).toEqual([]);
    expect(network.server.violations).toEqual([]);
  },
);
