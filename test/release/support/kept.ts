import { cpSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { STAND_INS } from '../../stand-ins/all.js';
import { checkout, sandbox } from '../../support/sandbox.js';

const NETWORKS = ['x', 'bluesky', 'mastodon'];
export const PROGRAM = join(checkout, 'test/release/program');
export const NOTES = ['--ext', join(PROGRAM, 'notes.ts')];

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
      const box = sandbox(env);
      setClock(then);
      cpSync(path(folder, 'data'), box.data, { recursive: true });
      refreshIndex(join(box.data, 'archive'));
      return box;
    },
  };
}

/**
 * An index's entry is trusted while its stamp has the inode, size and time of `run.json`. An upgrade changes none of
 * them but a copy does, so each entry that was current gets the stamp of its copy.
 */
function refreshIndex(archive) {
  const file = join(archive, '.index.json');
  if (!existsSync(file)) return;
  const index = readJson(file);
  for (const run of index.runs) {
    const { ino, size, ctimeMs } = statSync(join(archive, run.id, 'run.json'));
    if (run.stamp.includes(` ${size} `)) run.stamp = `${ino} ${size} ${Math.round(ctimeMs)}`;
  }
  writeFileSync(file, JSON.stringify(index));
}

export const RELEASES = ['0.1.0', '0.2.0', '0.3.0'].map(keptOf);

/** The releases of which this file or folder is kept. */
export const releasesWith = (path) => RELEASES.filter((kept) => kept.has(path));

/** A run that was made with the recompiler replays only on x86-64. */
export const replaysHere = ({ recipe }) => recipe.engine?.core !== 'recompiler' || process.arch === 'x64';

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
