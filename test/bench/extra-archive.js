import { mkdirSync, mkdtempSync, readFileSync, rmSync, watch, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { idAt, Layout, RUN_FILES } from '../../dist/src/steps/archive/layout.js';

const RUNS = 50_000;
const CLIPS_KEPT = 500;
const REPEATS = 5;
const HOUR_MS = 3_600_000;

const bin = fileURLToPath(new URL('../../bin/dotscr.js', import.meta.url));
const sample = new URL('../steps/archive/released/20261220-070000-123/run.json', import.meta.url);

/** `history` and the start of `run`, with an empty archive and with years of hourly runs: medians, warm cache. */
export default async function archiveRows() {
  const home = mkdtempSync(join(tmpdir(), 'bench-dotscr-'));
  try {
    const env = {
      PATH: process.env.PATH,
      HOME: home,
      TMPDIR: join(home, 'tmp'),
      XDG_CACHE_HOME: process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
      DOTSCR_PATHS_ARCHIVE: join(home, 'archive'),
    };
    mkdirSync(env.TMPDIR);
    const dotscr = (...args) => execa(process.execPath, [bin, ...args], { env, extendEnv: false });
    const rows = async (size) => [
      {
        name: `history, ${size}`,
        value: await median(() => dotscr('history').then(() => performance.now())),
      },
      {
        name: `run until it starts staging, ${size}`,
        value: await median(() => startRun(dotscr, env.TMPDIR)),
      },
    ];
    const empty = await rows('empty archive');
    fill(new Layout(env.DOTSCR_PATHS_ARCHIVE));
    // A run writes the archive's index.
    await dotscr('run', '--no-post', '--duration', '0.5');
    return [...empty, ...(await rows(`${RUNS.toLocaleString('en')} runs`))];
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}

/** `work` resolves to the moment that counts as its end. */
async function median(work) {
  const times = [];
  while (times.length < REPEATS) {
    const start = performance.now();
    times.push((await work()) - start);
  }
  return `${(times.sort((a, b) => a - b)[REPEATS >> 1] / 1000).toFixed(2)} s`;
}

/** By the time its staging folder appears, a run has taken the lock, pruned, and picked by recent posts. */
async function startRun(dotscr, tmp) {
  let staged;
  const watcher = watch(tmp, (_, name) => {
    if (staged || !name.startsWith(`dotscr-${run.pid}-`)) return;
    staged = performance.now();
    run.kill();
  });
  const run = dotscr('run', '--no-post');
  const ended = await run.catch((error) => error);
  watcher.close();
  if (!staged) throw new Error(`The run ended without staging anything:\n${ended.stderr}`);
  return staged;
}

function fill(layout) {
  const record = JSON.parse(readFileSync(sample, 'utf8'));
  const posts = [{ ...record.posts[0], status: 'posted' }];
  mkdirSync(layout.root, { recursive: true });
  const now = Date.now();
  for (let age = 1; age <= RUNS; age++) {
    const id = idAt(now - age * HOUR_MS);
    mkdirSync(layout.run(id));
    writeFileSync(join(layout.run(id), RUN_FILES.record), JSON.stringify({ ...record, id, posts }, null, 2));
    if (age <= CLIPS_KEPT) writeFileSync(join(layout.run(id), RUN_FILES.video), '');
  }
}
