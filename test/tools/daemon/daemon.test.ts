import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { xStandIn } from '../../stand-ins/x.js';
import { postingSandbox } from '../../support/archived.js';
import { addExtension, eventually, startDaemon } from '../../support/extensions.js';
import { logged, sandbox } from '../../support/sandbox.js';
import { X_MENTIONS } from './fixtures.js';

const MENTIONS = 'GET /2/users/:id/mentions';
const BEATING = `let beats = 0; bot.on('heartbeat', () => bot.print('beat ' + ++beats));`;
const heard = ({ output }) => output.match(/(?<=^> ).*/gm) ?? [];

test('it drains the outbox, runs on its schedule, outlives a failed run, and stops on SIGTERM', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x], { DOTSCR_RECORD_DURATION: '1' });
  await box.queue({ description: { caption: 'From before', followup: null } });
  addExtension(
    box,
    'watcher',
    `let runs = 0;
     bot.on('candidates', (list) => (++runs === 1 ? [] : list.filter(({ unit }) => unit === 'SSSTARS')));
     bot.on('cycleEnd', ({ exitCode }) => bot.print('> ' + exitCode));
     bot.on('emulatorStart', () => runs === 3 && process.kill(process.pid, 'SIGTERM'));
     bot.on('shutdown', ({ mode }) => bot.print('> ' + mode));`,
  );
  const daemon = startDaemon(box, ['--ext', 'watcher'], { DOTSCR_DAEMON_SCHEDULE: '* * * * * *' });
  const result = await daemon.ended;
  expect([result.exitCode, heard(daemon)]).toEqual([0, ['1', '0', 'daemon']]);
  expect(logged(result)).toEqual([
    expect.stringContaining('86400 posts a day'),
    expect.stringContaining('nothing to pick'),
  ]);
  expect(x.posts().map(({ text }) => text)).toEqual(['From before', expect.stringContaining('Starfield')]);
  expect(readdirSync(box.tmp)).toEqual([]);
});

test('mentions are read only if wanted, and on X only when switched on', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x], { DOTSCR_DAEMON_HEARTBEAT: '0.1' });
  addExtension(box, 'beating', BEATING);
  for (const [names, env] of [
    ['beating', X_MENTIONS],
    ['beating,requests', {}],
  ]) {
    const daemon = startDaemon(box, ['--ext', names], env);
    await daemon.says('beat 8');
    expect((await daemon.stop()).exitCode).toBe(0);
  }
  expect(x.server.requests).toEqual([]);
});

test('each new mention goes to the first taker, once, across a restart and an outage', async () => {
  const x = await xStandIn();
  const box = postingSandbox([x], { ...X_MENTIONS, DOTSCR_POST_RETRIES: '0' });
  const listening = (name, takes) => `
    bot.on('classify', ({ text }) => (text.includes('spam') ? 'ignore' : text.includes('?') && '${name}-question'));
    bot.on('mention', (m) => (bot.print('> ${name} ' + m.class + ' ' + m.text.split(' ')[1]), ${takes}));`;
  addExtension(box, 'a', listening('a', `m.text.includes('mine')`));
  addExtension(box, 'b', listening('b', 'false'));
  x.mention({ author: 'ada', text: 'old' });

  const first = startDaemon(box, ['--ext', 'a,b']);
  await first.says('Reading the mentions on x');
  x.mention({ author: 'savers', text: 'own' });
  for (const text of ['mine', 'spam', 'why?']) x.mention({ author: 'ada', text });
  await first.says('No extension took it');
  expect((await startDaemon(box).ended).exitCode).toBe(75);
  await first.stop();
  expect(heard(first)).toEqual(['a mention mine', 'a a-question why?', 'b a-question why?']);

  x.mention({ author: 'ada', text: 'mine-meanwhile' });
  x.server.inject({ route: MENTIONS, fault: '5xx', times: 3 });
  const second = startDaemon(box, ['--ext', 'a,b']);
  await eventually(() => expect(heard(second)).toEqual(['a mention mine-meanwhile']));
  expect(logged(await second.stop())).toEqual([expect.stringContaining('Cannot read the mentions on x')]);
});

test('a scheduled run waits for another dotscr that is posting', async () => {
  const box = postingSandbox([await xStandIn()]);
  addExtension(
    box,
    'watcher',
    `bot.on('candidates', () => []); bot.on('cycleEnd', ({ exitCode }) => bot.print('> ' + exitCode));`,
  );
  const daemon = await box.archive.locked(async () => {
    const started = startDaemon(box, ['--ext', 'watcher'], { DOTSCR_DAEMON_SCHEDULE: '* * * * * *' });
    await started.says('The run waits');
    return started;
  });
  // With nothing to pick it exits with 1, and so has got past the lock.
  await daemon.says('> ');
  expect(heard(daemon)[0]).toBe('1');
});

test.each(['every hour', '0 0 31 2 *'])('the schedule "%s" is refused', async (schedule) => {
  const result = await startDaemon(sandbox(), [], { DOTSCR_DAEMON_SCHEDULE: schedule }).ended;
  expect([result.exitCode, logged(result)]).toEqual([2, [expect.stringContaining(`found "${schedule}"`)]]);
});
