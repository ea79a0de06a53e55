import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa, execaSync } from 'execa';
import { expect } from 'vitest';
import { checkout, sandbox } from '../../support/sandbox.js';
import { keptOf, readJson } from '../support/kept.js';

export const RELEASE = process.env.RELEASE_CHECKOUT;
export const kept = keptOf(readJson(RELEASE, 'package.json').version);

if (execaSync('git', ['ls-files', kept.path()], { cwd: checkout }).stdout)
  throw new Error(`${kept.version} is kept already, and is never captured again.`);

/** A sandbox that runs the release's command in place of this checkout's. */
export function releaseSandbox(env = {}) {
  // This encoder makes the smallest files.
  const box = sandbox({ DOTSCR_RECORD_ENCODER: 'x264', ...env });
  const dotscr = (args, more = {}) =>
    execa(process.execPath, [join(RELEASE, 'bin/dotscr.js'), ...args], {
      cwd: box.home,
      env: { ...box.env, ...more },
      extendEnv: false,
      reject: false,
    });
  async function exits(code, args, more) {
    const result = await dotscr(args, more);
    expect(result.exitCode, result.stderr).toBe(code);
    return result;
  }
  const json = async (args, more) => JSON.parse((await exits(0, [...args, '--json'], more)).stdout);
  return { ...box, dotscr, spawn: dotscr, exits, json };
}

/** The variables that have the command start at that time. */
export function clockAt(time) {
  return {
    NODE_OPTIONS: `--import=${new URL('clock.js', import.meta.url)}`,
    SHIFT_CLOCK_MS: String(time - Date.now()),
  };
}

/** Keeps a sandbox's data folder as it is, and beside it what the tests need to know. */
export function keep(folder, box, about = {}) {
  rmSync(kept.path(folder), { recursive: true, force: true });
  cpSync(box.data, kept.path(folder, 'data'), { recursive: true });
  keepJson(`${folder}/about.json`, { writtenAt: new Date(), ...about }, box);
}

export function keepJson(path, value, box) {
  const text = JSON.stringify(value, null, 2);
  mkdirSync(dirname(kept.path(path)), { recursive: true });
  writeFileSync(kept.path(path), `${box ? text.replaceAll(box.home, '~') : text}\n`);
}
