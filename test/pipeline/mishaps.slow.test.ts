import { test } from 'vitest';
import { expectCleanEnd, recording } from './long-run.js';

test.each(['DOSBox', 'x264'])('%s hangs mid-recording: exit 1, one message, nothing left', async (victim) => {
  const running = await recording({ DOTSCR_RECORD_WATCHDOG: '8' });
  process.kill(running.pids[victim], 'SIGSTOP');
  await expectCleanEnd(running, 1, new RegExp(`^${victim} hung: it made no progress for 8 s`));
});
