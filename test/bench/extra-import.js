import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { measure } from './measure.js';

const bin = fileURLToPath(new URL('../../bin/dotscr.js', import.meta.url));

/**
 * Imports into an empty home: every payload of a real payloads folder with its Windows, and then one `.SCR`.
 * The aims are 3 minutes and 10 seconds.
 */
export default async function importRows({ payloads }) {
  if (!payloads) return [{ name: 'import', value: 'skipped: needs --payloads' }];
  const home = mkdtempSync(join(tmpdir(), 'bench-dotscr-'));
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    XDG_CACHE_HOME: process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
  };
  const dotscr = (...args) => execa(process.execPath, [bin, ...args], { env, extendEnv: false });
  const row = async (name, ...args) => {
    const { result, wall, cpu } = await measure(() => dotscr('import', '--json', ...args));
    const { ready, notReady } = JSON.parse(result.stdout);
    const units = `${ready.length} of ${ready.length + notReady.length} units ready`;
    return { name, value: `${wall.toFixed(1)} s (${cpu.toFixed(1)} s of CPU), ${units}` };
  };
  try {
    await dotscr('setup');
    // Only the zips, so that no earlier trial's result comes with them.
    const input = join(home, 'input');
    mkdirSync(input);
    for (const name of readdirSync(payloads).filter((each) => /\.zip$/i.test(each)))
      copyFileSync(join(payloads, name), join(input, name));
    const all = await row('import of all payloads', input);

    const unzip = ['-p', '-C', join(input, 'MICROSOFT.zip'), 'WINDOWS/SSFLYWIN.SCR'];
    writeFileSync(
      join(home, 'FLAGS.SCR'),
      (await execa('unzip', unzip, { encoding: 'buffer', stripFinalNewline: false })).stdout,
    );
    return [all, await row('import of one .SCR', join(home, 'FLAGS.SCR'))];
  } finally {
    rmSync(home, { recursive: true, force: true });
  }
}
