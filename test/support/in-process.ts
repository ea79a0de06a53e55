import { Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { runProgram } from '../../src/cli/program.js';
import { WorkQueue } from '../../src/system/work-queue.js';

/** A process has one working folder and one environment, so commands take turns. Spawn those that must overlap. */
const commands = new WorkQueue();

/**
 * Runs the command line in this process, and resolves to its `exitCode`, `stdout` and `stderr`, whatever the code.
 * `now` is its clock, and aborting `signal` stops it.
 */
export function runInProcess(args, { cwd, env, now = () => new Date(), signal = undefined }) {
  const [stdout, stderr] = [textCollector(), textCollector()];
  const testEnded = new AbortController();
  const environment = Object.fromEntries(
    Object.entries(env).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  );
  const host = {
    environment,
    stdout,
    stderr,
    now,
    signal: AbortSignal.any([testEnded.signal, signal ?? []].flat()),
  };
  const result = commands.run(async () => {
    const restore = enter(cwd, environment);
    const exitCode = await runProgram(args, host).finally(restore);
    return { exitCode, stdout: stdout.text(), stderr: stderr.text() };
  });
  onTestFinished(async () => {
    testEnded.abort(new Error('The test has ended.'));
    await result;
  });
  return result;
}

/** Gives this process what `main` would leave of a command's surroundings. Returns a function that undoes it. */
function enter(cwd, environment) {
  const before = {
    cwd: process.cwd(),
    env: { ...process.env },
    listeners: process.listeners('unhandledRejection'),
  };
  process.chdir(cwd);
  replaceEnvironment(Object.entries(environment).filter(([name]) => !name.startsWith('DOTSCR_')));
  return () => {
    process.chdir(before.cwd);
    replaceEnvironment(Object.entries(before.env));
    for (const listener of process.listeners('unhandledRejection'))
      if (!before.listeners.includes(listener)) process.off('unhandledRejection', listener);
  };
}

function replaceEnvironment(entries) {
  for (const name of Object.keys(process.env)) delete process.env[name];
  for (const [name, value] of entries) process.env[name] = value;
}

function textCollector() {
  let text = '';
  const stream = new Writable({
    write(chunk, _encoding, done) {
      text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: () => text.replace(/\n$/, '') });
}
