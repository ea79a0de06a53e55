import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { execa } from 'execa';
import which from 'which';
import { childEnvironment } from './child-environment.js';
import { Failure } from './errors.js';
import { within } from './time.js';

const MAX_OUTPUT_LENGTH = 16_384;

export interface ChildOptions {
  cwd?: string;
  /** Added to `childEnvironment()`. */
  env?: Record<string, string>;
  /** Aborting it kills the child. */
  signal: AbortSignal;
  /** True opens a pipe to standard input. A buffer is written to it, and a number is an open file to read. */
  input?: boolean | Buffer | number;
  /** The descriptor that `read` reads: 1 is standard output. */
  channel?: 1 | 3;
  onOutput?(text: string): void;
}

export interface ChildEnd {
  ok: boolean;
  /** Such as "exit code 1" or "SIGSEGV". */
  how: string;
  /** The last part of its standard output and standard error, without the stream that `channel` selects. */
  output: string;
}

export interface Child {
  input: Writable | null;
  /** The next chunk from the channel, or null at its end. The child blocks if its output is not read. */
  read(): Promise<Buffer | null>;
  /** Never rejects. */
  ended: Promise<ChildEnd>;
  /** Kills the child and its descendants, and waits for it to exit. */
  kill(): Promise<ChildEnd>;
}

/**
 * Starts a program in a process group of its own, so that Ctrl-C reaches only us and we can end all of its
 * descendants. Through setpriv the kernel kills it when we die, even by SIGKILL.
 */
export function startChild(program: string, args: string[], options: ChildOptions): Child {
  const [file, ...rest] = [...deathSignalPrefix(), program, ...args];
  const { input = false } = options;
  // execa's types know only the descriptors up to 9.
  const stdin = (typeof input === 'boolean' ? (input ? 'pipe' : 'ignore') : input) as 'pipe';
  const subprocess = execa(file!, rest, {
    cwd: options.cwd,
    env: childEnvironment(options.env),
    extendEnv: false,
    stdio: [stdin, 'pipe', 'pipe', options.channel === 3 ? 'pipe' : 'ignore'],
    detached: true,
    buffer: false,
    reject: false,
  });
  const channel = options.channel && (subprocess.stdio[options.channel] as Readable);
  let output = '';
  for (const stream of [subprocess.stdout, subprocess.stderr].filter((each) => each !== channel)) {
    stream.on('data', (chunk: Buffer) => {
      output = (output + chunk.toString()).slice(-MAX_OUTPUT_LENGTH);
      options.onOutput?.(chunk.toString());
    });
  }
  // execa discards the data of a stream that has no listener yet, so an empty one is attached.
  channel?.on('readable', () => {});
  const chunks = channel?.[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined> | undefined;
  const read = async (): Promise<Buffer | null> => (await chunks?.next().catch(() => null))?.value ?? null;

  let running = true;
  const ended = subprocess.then((result): ChildEnd => {
    running = false;
    options.signal.removeEventListener('abort', kill);
    const how =
      result.signal ?? (result.exitCode === undefined ? result.code : `exit code ${result.exitCode}`);
    return { ok: result.exitCode === 0, how: how ?? 'no exit code', output };
  });
  function kill(): Promise<ChildEnd> {
    try {
      if (running && subprocess.pid) process.kill(-subprocess.pid, 'SIGKILL');
    } catch {
      // The process has already exited.
    }
    channel?.destroy();
    return ended;
  }
  options.signal.addEventListener('abort', kill);
  if (options.signal.aborted) void kill();
  return { input: subprocess.stdin, read, ended, kill };
}

interface RunChildOptions extends Omit<ChildOptions, 'channel'> {
  minutes: number;
  /** Gets standard output, byte for byte. If it throws, the program is stopped. */
  onData?(chunk: Buffer): void;
}

/** Runs a program to its end. The caller checks its exit code. */
export async function runChild(program: string, args: string[], options: RunChildOptions): Promise<ChildEnd> {
  const { minutes, onData, signal } = options;
  const child = startChild(program, args, { ...options, channel: onData && 1 });
  const finish = async (): Promise<ChildEnd> => {
    for (let chunk; (chunk = await child.read());) onData?.(chunk);
    return child.ended;
  };
  const timedOut = (): Failure => new Failure(`${program} did not finish in ${minutes} min and was stopped.`);
  const end = await within(minutes * 60_000, finish(), timedOut).finally(() => child.kill());
  signal.throwIfAborted();
  return end;
}

let prefix: string[] | undefined;

/**
 * The setpriv command that makes the kernel kill a child when we die. It is empty if setpriv is missing or lacks that
 * option, as BusyBox's does. A child then exits when its pipes break.
 */
function deathSignalPrefix(): string[] {
  if (prefix) return prefix;
  const setpriv = findProgram('setpriv');
  const args = ['--pdeathsig', 'KILL', '--'];
  const works =
    setpriv &&
    spawnSync(setpriv, [...args, setpriv, '--help'], { env: childEnvironment(), stdio: 'ignore' }).status ===
      0;
  return (prefix = works ? [setpriv, ...args] : []);
}

/** The absolute path of an executable file, given as a path or as a name on `PATH`. */
export function findProgram(name: string): string | null {
  // An empty entry in PATH would mean the current folder, which may hold downloaded files.
  const path = childEnvironment().PATH!.split(delimiter).filter(Boolean).join(delimiter);
  const matches = which.sync(name, { path, all: true, nothrow: true }) ?? [];
  // A crash can leave an empty file, which would run as a shell script that succeeds.
  const found = matches.find((file) => statSync(file).size > 0);
  return found ? resolve(found) : null;
}

/** The last lines of a child's output, on one line, for a message. */
export function outputTail(end: ChildEnd, count = 2): string {
  const lines = end.output.split(/[\r\n]+/).filter((line) => line.trim());
  return (
    lines
      .slice(-count)
      .map((line) => line.trim().slice(0, 300))
      .join(' / ') || 'no message'
  );
}

export function ranOutOfSpace(end: ChildEnd): boolean {
  return /No space left on device|quota exceeded/i.test(end.output);
}

/** What to tell the owner about a child that got SIGKILL, which is how the kernel frees memory. */
export function adviceIfKilled(end: ChildEnd): string | undefined {
  if (end.how !== 'SIGKILL') return undefined;
  return 'Memory may have run out: look for "Out of memory" in "journalctl -k", and add memory or swap.';
}
