import { cp, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Context } from '../system/context.js';
import { Failure } from '../system/errors.js';
import { outputTail, ranOutOfSpace, runChild } from '../system/child.js';
import { flush } from '../system/replace-file.js';
import { CONFIGURE_ARGUMENTS, OWN_SOURCE, patchFiles } from './build-inputs.js';
import { missingPrerequisites } from './prerequisites.js';
import { buildDiskFull, obtainSource } from './source.js';

const SOURCE_FILES = 129;
const MEMORY_PER_COMPILER = 700 << 20;

/** Builds the emulator into `binary`, which appears whole or not at all. The caller holds the cache's lock. */
export async function buildEmulator(
  binary: string,
  source: string | undefined,
  context: Context,
): Promise<void> {
  await requirePrerequisites(context.signal);
  const cache = dirname(binary);
  const work = join(cache, 'build');
  const tree = join(work, 'dosbox');
  const clear = (): Promise<void> => rm(work, { recursive: true, force: true, maxRetries: 5 });
  const step = async (program: string, args: string[], onOutput?: (text: string) => void): Promise<void> => {
    const end = await runChild(program, args, { cwd: tree, signal: context.signal, minutes: 90, onOutput });
    if (end.ok) return;
    if (ranOutOfSpace(end)) throw buildDiskFull(cache);
    const log = join(cache, 'build.log');
    // configure refers to its config.log, which is deleted with the build's folder.
    const details = program === 'sh' ? await readFile(join(tree, 'config.log'), 'utf8').catch(() => '') : '';
    await writeFile(log, end.output + details);
    const reason = end.output.match(/\berror: .*/g)?.at(-1) ?? outputTail(end, 1);
    throw new Failure(`Building DOSBox failed in ${program} (${end.how}; ${reason}). See ${log}.`);
  };

  // A build that was killed has left its folder.
  await clear();
  try {
    await mkdir(tree, { recursive: true });
    const tarball = source ?? (await obtainSource(cache, work, context));
    context.log.info('Building DOSBox with our patches. This happens once and takes a few minutes.');
    await step('tar', ['-xz', '--no-same-owner', '--strip-components=1', '-f', resolve(tarball)]);
    for (const patch of patchFiles()) await step('patch', ['-p1', '--batch', '--fuzz=0', '-i', patch]);
    await cp(OWN_SOURCE, join(tree, 'src/dotscr'), { recursive: true });
    await step('sh', ['./configure', ...CONFIGURE_ARGUMENTS]);
    const progress = context.progress('Building DOSBox', SOURCE_FILES);
    let started = 0;
    await step('make', ['-f', 'src/dotscr/Makefile', `-j${compilers()}`], (text) => {
      started += text.split(' -c -o ').length - 1;
      progress.update(Math.min(started, SOURCE_FILES));
    }).finally(() => progress.stop());
    await flush(join(tree, 'dosbox'));
    await rename(join(tree, 'dosbox'), binary);
  } finally {
    await clear();
  }
}

async function requirePrerequisites(signal: AbortSignal): Promise<void> {
  const missing = await missingPrerequisites(signal);
  if (missing.length === 0) return;
  throw new Failure(
    `Building DOSBox needs ${missing.map(({ name }) => name).join(', ')}, which this machine lacks. ` +
      `On Debian run: apt-get install ${missing.map(({ debianPackage }) => debianPackage).join(' ')}`,
  );
}

function compilers(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / MEMORY_PER_COMPILER)));
}
