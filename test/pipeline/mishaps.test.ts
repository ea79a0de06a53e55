import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { logged, sandbox } from '../support/sandbox.js';

const PATIENT = { timeout: 120_000, interval: 50 };

/** Starts a long run, and waits until both of its children are at work. */
async function recording(env = {}) {
  const box = sandbox(env);
  const run = box.spawn(['run', '--unit', 'SSSTARS', '--seed', '1', '--duration', '600', '--no-post']);
  const childNamed = (name) => {
    const stats = readdirSync('/proc')
      .filter((pid) => /^\d+$/.test(pid))
      .map(statOf);
    const stat = stats.find((text) => new RegExp(`^\\d+ \\(${name}.*\\) . ${run.pid} `).test(text));
    if (!stat) throw new Error(`${name} is not running`);
    return parseInt(stat);
  };
  const pids = await vi.waitFor(
    () => ({ dotscr: run.pid, DOSBox: childNamed('dosbox'), x264: childNamed('x264') }),
    PATIENT,
  );
  const survivors = () => [pids.DOSBox, pids.x264].filter((pid) => /\) [^Z]/.test(statOf(pid)));
  return { box, run, pids, survivors };
}

function statOf(pid) {
  try {
    return readFileSync(`/proc/${pid}/stat`, 'utf8');
  } catch {
    return '';
  }
}

test.each([
  ['DOSBox', 'SIGSEGV', 1, /^DOSBox stopped before the recording was complete \(SIGSEGV/],
  ['DOSBox', 'SIGSTOP', 1, /^DOSBox hung: it made no progress for 8 s/],
  ['x264', 'SIGKILL', 1, /^x264 failed to write .*\(SIGKILL.*Memory may have run out/],
  ['DOSBox', 'SIGKILL', 1, /^DOSBox stopped .*\(SIGKILL.*Memory may have run out/],
  ['x264', 'SIGSTOP', 1, /^x264 hung: it made no progress for 8 s/],
  ['dotscr', 'SIGINT', 130, /^Stopped by SIGINT/],
  ['dotscr', 'SIGTERM', 143, /^Stopped by SIGTERM/],
])(
  '%s gets %s mid-recording: exit %i, one message, nothing left',
  async (victim, signal, exitCode, message) => {
    const { box, run, pids, survivors } = await recording(
      signal === 'SIGSTOP' ? { DOTSCR_RECORD_WATCHDOG: '8' } : {},
    );
    process.kill(pids[victim], signal);
    const result = await run;
    expect(logged(result)).toEqual([expect.stringMatching(message)]);
    expect(result.exitCode).toBe(exitCode);
    expect(survivors()).toEqual([]);
    expect(readdirSync(box.tmp)).toEqual([]);
    const archive = join(box.data, 'archive');
    expect(existsSync(archive) ? readdirSync(archive).filter((name) => !name.startsWith('.')) : []).toEqual(
      [],
    );
  },
);

test('even SIGKILL takes the children along', async () => {
  const { run, pids, survivors } = await recording();
  process.kill(pids.dotscr, 'SIGKILL');
  await run;
  await vi.waitFor(() => expect(survivors()).toEqual([]), PATIENT);
});
