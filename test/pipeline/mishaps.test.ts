import { expect, test, vi } from 'vitest';
import { PATIENT, expectCleanEnd, recording } from './long-run.js';

test.each([
  ['DOSBox', 'SIGSEGV', 1, /^DOSBox stopped before the recording was complete \(SIGSEGV/],
  ['x264', 'SIGKILL', 1, /^x264 failed to write .*\(SIGKILL.*Memory may have run out/],
  ['DOSBox', 'SIGKILL', 1, /^DOSBox stopped .*\(SIGKILL.*Memory may have run out/],
  ['dotscr', 'SIGINT', 130, /^Stopped by SIGINT/],
  ['dotscr', 'SIGTERM', 143, /^Stopped by SIGTERM/],
])(
  '%s gets %s mid-recording: exit %i, one message, nothing left',
  async (victim, signal, exitCode, message) => {
    const running = await recording();
    process.kill(running.pids[victim], signal);
    await expectCleanEnd(running, exitCode, message);
  },
);

test('even SIGKILL takes the children along', async () => {
  const { run, pids, survivors } = await recording();
  process.kill(pids.dotscr, 'SIGKILL');
  await run;
  await vi.waitFor(() => expect(survivors()).toEqual([]), PATIENT);
});
