import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { checkout, sandbox } from '../../support/sandbox.js';

export const VERSION = '0.1.0';
export const NETWORKS = ['x', 'bluesky', 'mastodon'];
export const PROGRAM = join(checkout, 'test/release/program');

export const keptPath = (...parts) => join(checkout, 'test/release/kept', VERSION, ...parts);
export const readJson = (...parts) => JSON.parse(readFileSync(join(...parts), 'utf8'));
export const keptJson = (...parts) => readJson(keptPath(...parts));

/**
 * A sandbox whose data folder is a copy of a kept one. Uploads, tokens and rests run out, so the command and
 * the stand-ins live `minutes` after the release wrote it, whatever today's date is.
 */
export function keptSandbox(folder, { minutes = 1, env = {} } = {}) {
  const then = Date.parse(keptJson(folder, 'about.json').writtenAt) + minutes * 60_000;
  const box = sandbox({
    NODE_OPTIONS: `--import=${new URL('clock.js', import.meta.url)}`,
    SHIFT_CLOCK_MS: String(then - vi.getRealSystemTime()),
    ...env,
  });
  setClock(then);
  cpSync(keptPath(folder, 'data'), box.data, { recursive: true });
  return box;
}

export function setClock(time) {
  vi.setSystemTime(time);
  onTestFinished(() => void vi.useRealTimers());
}

/** Every network's stand-in, and the variables that make dotscr post to them without waiting. */
export async function startNetworks() {
  const standIns = await Promise.all(NETWORKS.map((name) => STAND_INS[name]()));
  const env = {
    DOTSCR_POST_BACKOFF: '0',
    DOTSCR_POST_POLL_INTERVAL: '0.01',
    DOTSCR_POST_LOOKUP_DELAY: '0',
    DOTSCR_DAEMON_X_MENTIONS: 'yes',
  };
  return { standIns, env: Object.assign(env, ...standIns.map((standIn) => standIn.env)) };
}
