import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { addTestCard } from './support.js';

const THIS_CHECKOUT = fileURLToPath(new URL('../..', import.meta.url));

/** Gives `work` a home of its own, in which the real command line is set up for a scene. */
export async function inStudio(scene, { payloads, checkout = THIS_CHECKOUT }, work) {
  const bin = join(checkout, 'bin/dotscr.js');
  const home = mkdtempSync(join(tmpdir(), 'bench-dotscr-'));
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_CACHE_HOME: process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
  };
  const image = scene.image === 'windows' ? ['--payloads', payloads] : [];
  const wish = [...(scene.args ?? ['--unit', 'CARD']), '--seed', String(scene.seed ?? 1)];
  const dotscrWith = async (more, ...args) => {
    const { stdout } = await execa(process.execPath, [bin, ...args, ...image, '--json'], {
      env: { ...env, ...more },
      extendEnv: false,
    });
    return JSON.parse(stdout);
  };
  const dotscr = (...args) => dotscrWith({}, ...args);
  const write = (path, content) => {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), content);
  };
  try {
    if (scene.card) await addTestCard({ write, data: home }, scene.card, { instance: scene.instance });
    return await work({
      home,
      dotscr,
      dotscrWith,
      run: async (seconds, ...more) =>
        (await dotscr('run', ...wish, '--duration', String(seconds), '--no-post', ...more)).video,
      post: (variables) => dotscrWith(variables, 'run', ...wish),
      pick: () => dotscr('stage', ...wish, '--out', join(home, 'picked')),
    });
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
