import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { checkout, sandbox } from '../../support/sandbox.js';

export const NETWORKS = ['x', 'bluesky', 'mastodon'];
export const PROGRAM = join(checkout, 'test/release/program');

export const readJson = (...parts) => JSON.parse(readFileSync(join(...parts), 'utf8'));

/** What one release wrote. */
export function keptOf(version) {
  const path = (...parts) => join(checkout, 'test/release/kept', version, ...parts);
  const json = (...parts) => readJson(path(...parts));
  return {
    version,
    path,
    json,
    has: (...parts) => existsSync(path(...parts)),
    record: (folder, id) => json(folder, 'data/archive', id, 'run.json'),
    /**
     * A sandbox whose data folder is a copy of a kept one. Uploads, tokens and rests run out, so the command
     * and the stand-ins live `minutes` after the release wrote it, whatever today's date is.
     */
    sandbox(folder, { minutes = 1, env = {} } = {}) {
      const then = Date.parse(json(folder, 'about.json').writtenAt) + minutes * 60_000;
      const box = sandbox({ ...clockAt(then), ...env });
      setClock(then);
      cpSync(path(folder, 'data'), box.data, { recursive: true });
      return box;
    },
  };
}

export const RELEASES = ['0.1.0', '0.2.0'].map(keptOf);

/** For what the first release did not store. */
export const SINCE_0_2 = RELEASES.slice(1);

/** A run that was made with the recompiler replays only on x86-64. */
export const replaysHere = ({ recipe }) => recipe.engine?.core !== 'recompiler' || process.arch === 'x64';

/** The variables that have the command start at that time. */
export function clockAt(time) {
  return {
    NODE_OPTIONS: `--import=${new URL('clock.js', import.meta.url)}`,
    SHIFT_CLOCK_MS: String(time - vi.getRealSystemTime()),
  };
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
