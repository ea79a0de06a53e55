import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { onTestFinished } from 'vitest';
import { loadConfig } from '../../src/config/load.js';
import { createApp } from '../../src/pipeline/create-app.js';
import { runInProcess } from './in-process.js';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

/** The owner's real Windows, for tests that are skipped without it. */
export const realPayloads = process.env.DOTSCR_TEST_PAYLOADS;

/** Variables that a process reads only once, so that a test which sets one needs a new process. */
const READ_AT_START = /^NODE_|_proxy$/i;

/** A folder that is removed when the test ends. */
export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'test-dotscr-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

/** A home of its own in which to run the command line. Only the emulator's cache is shared. */
export function sandbox(extraEnv = {}) {
  const home = scratch();
  const tmp = join(home, 'tmp');
  mkdirSync(tmp);
  const env = {
    PATH: process.env.PATH,
    HOME: home,
    TMPDIR: tmp,
    XDG_CACHE_HOME: process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'),
    ...extraEnv,
  };
  const write = (path, content) => {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), content);
    return join(home, path);
  };
  const dotscr = (args, moreEnv = {}, options = {}) =>
    Object.keys({ ...env, ...moreEnv }).some((name) => READ_AT_START.test(name))
      ? spawn(args, moreEnv)
      : runInProcess(args, { cwd: home, env: { ...env, ...moreEnv }, ...options });
  const spawn = (args, moreEnv = {}) =>
    execa(process.execPath, [join(checkout, 'bin/dotscr.js'), ...args], {
      cwd: home,
      env: { ...env, ...moreEnv },
      extendEnv: false,
      reject: false,
    });
  return {
    home,
    tmp,
    env,
    data: join(home, '.local/share/dotscr'),
    write,
    configure: (text) => write('.config/dotscr/dotscr.ini', text),
    config: () => loadConfig({}, env),
    /** Runs a command in this process. See `runInProcess`. */
    dotscr,
    /** Starts the built command as a process of its own. Resolves to execa's result whatever the exit code. */
    spawn,
    /** Runs a command that must succeed, and parses its `--json`. */
    async json(args, moreEnv = {}, options = {}) {
      const result = await dotscr([...args, '--json'], moreEnv, options);
      if (result.exitCode !== 0) throw new Error(`dotscr exited with ${result.exitCode}:\n${result.stderr}`);
      return JSON.parse(result.stdout);
    },
  };
}

/** The messages in a command's log. */
export function logged(result, least = 40) {
  const lines = result.stderr.split('\n').filter((line) => line.startsWith('{'));
  return lines.map((line) => JSON.parse(line)).flatMap(({ level, msg }) => (level >= least ? [msg] : []));
}

/** A context for calling a step directly; `lines` collects its log. */
export function testContext(overrides = {}) {
  const lines = [];
  const to = (level) => (message) => void lines.push(`${level}: ${message}`);
  return {
    lines,
    log: { debug: to('debug'), info: to('info'), warn: to('warn'), error: to('error') },
    signal: new AbortController().signal,
    now: () => new Date(),
    progress: () => ({ update() {}, stop() {} }),
    ...overrides,
  };
}

/** The application, for calling the pipeline in this process. `lines` collects its log. */
export function testApp(config) {
  const context = testContext();
  return { ...createApp(config, context, { print() {}, stop() {} }), lines: context.lines };
}
