import { hash } from 'node:crypto';
import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Config } from '../../config/config.js';
import { type Environment, resolvePath } from '../../config/folders.js';
import type { ConfigFlags } from '../../config/load.js';
import { findProgram, outputTail, runChild } from '../../system/child.js';
import { Failure } from '../../system/errors.js';
import { packagePath } from '../../system/package-root.js';

/** A scheduled `dotscr run`. It relies on nothing in the scheduler's environment or working folder. */
export interface ScheduledJob {
  /** Depends on the configuration file's path, so that one user can have several bots. */
  name: string;
  command: string[];
  variables: Record<string, string>;
  /** Variables that are set now and matter to dotscr, but that may hold secrets and so are not copied. */
  omitted: string[];
}

/** Cron or systemd, as found on this machine. `hours` is the time between runs. */
export interface Scheduler {
  label: string;
  /** What `install` would write, to show the owner. */
  preview(hours: number): string;
  /** What is installed, in the form of `preview`. */
  installed: string | undefined;
  /** The words of the installed job's command. It is empty if there is none. */
  installedCommand: string[];
  /** Jobs that run dotscr and that `init` did not write. */
  otherJobs: string[];
  /** Resolves to what the owner should know about the job. */
  install(hours: number): Promise<{ note: string; warning?: string }>;
  remove(): Promise<void>;
}

const USUAL_PATH = ['/usr/bin', '/bin'];
const PATH_VARIABLE = /^(XDG_(CONFIG|DATA|CACHE)_HOME|TMPDIR|NODE_EXTRA_CA_CERTS|DOTSCR_PATHS_\w+)$/;
const PROXY_VARIABLE = /^(https?|no)_proxy$/i;

export function describeJob(
  { file, paths }: Config,
  flags: ConfigFlags,
  environment: Environment,
): ScheduledJob {
  const home = resolve(environment.HOME || homedir());
  const ffmpegFolder = dirname(findProgram(paths.ffmpeg) ?? '/usr/bin/ffmpeg');
  const variables: ScheduledJob['variables'] = { HOME: home };
  if (!USUAL_PATH.includes(ffmpegFolder)) variables.PATH = [ffmpegFolder, ...USUAL_PATH].join(':');
  const omitted = [];
  for (const [name, value] of Object.entries(environment).sort()) {
    if (!value) continue;
    if (PATH_VARIABLE.test(name)) variables[name] = absolute(name, value, environment);
    else if (PROXY_VARIABLE.test(name) && !value.includes('@')) variables[name] = value;
    else if (PROXY_VARIABLE.test(name) || name.startsWith('DOTSCR_')) omitted.push(name);
  }
  const command = [
    stablePath(findProgram(process.argv0), process.execPath),
    stablePath(process.argv[1], packagePath('bin', 'dotscr.js')),
    ...['run', '--log-format', 'plain'],
    ...(flags.config ? ['--config', file] : []),
    ...(flags.payloads ? ['--payloads', paths.payloads] : []),
  ];
  const unusable = [...command, ...Object.values(variables)].find((word) => /\p{Cc}/u.test(word));
  if (unusable)
    throw new Failure(`Cannot schedule the bot: ${JSON.stringify(unusable)} has a control character.`);

  const isUsual = file === join(home, '.config/dotscr/dotscr.ini');
  const suffix = isUsual ? '' : `-${hash('sha256', file).slice(0, 8)}`;
  return { name: `dotscr-run${suffix}`, command, variables, omitted };
}

/**
 * Prefers the path that a program was started by to its real path. The real path names one version's folder,
 * whereas a link such as `current` still works after an upgrade. The exception is fnm, whose links last only as
 * long as a shell.
 */
function stablePath(started: string | null | undefined, real: string): string {
  return started && !started.includes('fnm_multishells') && isSameFile(started, real) ? started : real;
}

export function isSameFile(path: string, other: string): boolean {
  return existsSync(path) && realpathSync(path) === realpathSync(other);
}

/**
 * Makes a variable's path absolute. An XDG variable is left alone, since a relative one must be ignored, and so is
 * a program's bare name, which is looked up on `PATH`.
 */
function absolute(name: string, value: string, environment: Environment): string {
  const isProgramName = /_(FFMPEG|DOSBOX)$/.test(name) && !value.includes('/');
  return name.startsWith('XDG_') || isProgramName ? value : resolvePath(value, '.', environment);
}

/**
 * Runs a command such as `crontab` or `systemctl`, and returns its output. It cannot be interrupted, so that a job
 * is never left half installed.
 */
export async function runSchedulerCommand(
  [program, ...args]: [string, ...string[]],
  { env, input }: { env?: Record<string, string>; input?: Buffer } = {},
): Promise<Buffer> {
  const chunks: Buffer[] = [];
  const { signal } = new AbortController();
  const onData = (chunk: Buffer): void => void chunks.push(chunk);
  const end = await runChild(program, args, { env, input, signal, minutes: 1, onData });
  if (end.ok) return Buffer.concat(chunks);
  throw new Failure(`"${[program, ...args].join(' ')}" failed: ${end.output ? outputTail(end, 4) : end.how}`);
}
