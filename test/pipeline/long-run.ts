import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { logged, sandbox } from '../support/sandbox.js';

export const PATIENT = { timeout: 120_000, interval: 50 };

/** Starts a long run, and waits until both of its children are at work. */
export async function recording(env = {}) {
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

export async function expectCleanEnd({ box, run, survivors }, exitCode, message) {
  const result = await run;
  expect(logged(result)).toEqual([expect.stringMatching(message)]);
  expect(result.exitCode).toBe(exitCode);
  expect(survivors()).toEqual([]);
  expect(readdirSync(box.tmp)).toEqual([]);
  const archive = join(box.data, 'archive');
  expect(existsSync(archive) ? readdirSync(archive).filter((name) => !name.startsWith('.')) : []).toEqual([]);
}
